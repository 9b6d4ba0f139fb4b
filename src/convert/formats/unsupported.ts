// What to tell the sender of a file that docgate recognises but does not read: its format's name, and the way out.
import { DocgateError } from '../../errors.ts';

interface Family {
  advice: string;
  /** Each format's name for people, by media type. The first match wins. */
  formats: [mediaType: RegExp, name: string][];
}

const FAMILIES: Family[] = [
  {
    advice: 'Save it as a PDF in the program that made it.',
    formats: [
      [/^application\/onenote$/, 'OneNote'],
      [/^application\/(vnd\.ms-xpsdocument|oxps)$/, 'XPS'],
      [/^application\/epub\+zip$/, 'EPUB'],
      [/^application\/x-mobipocket-ebook$/, 'Mobipocket'],
      [/^application\/x-fictionbook\+xml$/, 'FictionBook'],
      [/^application\/x-early-word$/, 'Word before version 6, or Write'],
      [/^application\/x-early-powerpoint$/, 'PowerPoint before version 97'],
      [/^application\/vnd\.stardivision\./, 'StarOffice'],
      [/^application\/vnd\.mif$/, 'FrameMaker'],
      [/^application\/vnd\.google-earth\.kmz$/, 'Google Earth'],
      [/^application\/vnd\.xmind\.workbook$/, 'XMind'],
      [/^application\/vnd\.apple\.pages$/, 'Apple Pages'],
      [/^application\/vnd\.apple\.numbers$/, 'Apple Numbers'],
      [/^application\/vnd\.apple\.keynote$/, 'Apple Keynote'],
      [/^application\/vnd\.apple\.iwork$/, 'Apple iWork'],
      [/^application\/vnd\.(ms-)?visio/, 'Visio'],
      [/^application\/vnd\.ms-publisher$/, 'Microsoft Publisher'],
      [/^application\/vnd\.ms-project$/, 'Microsoft Project'],
      [/^application\/vnd\.ms-works/, 'Microsoft Works'],
      [/^application\/vnd\.ms-htmlhelp$/, 'Compiled HTML Help'],
      [/^application\/vnd\.wordperfect$/, 'WordPerfect'],
      [/^application\/(x-hwp|hwp\+zip)$/, 'Hangul Word Processor'],
      [/^application\/vnd\.hp-pcl$/, 'Printer Command Language'],
      [/^application\/x-indesign$/, 'InDesign'],
      [/^application\/vnd\.oasis\.opendocument\.formula/, 'OpenDocument formula'],
      [/^application\/vnd\.oasis\.opendocument\.(base|database)/, 'OpenDocument database'],
      [/^application\/vnd\.oasis\.opendocument\.chart/, 'OpenDocument chart'],
      [/^application\/vnd\.sun\.xml\./, 'OpenOffice.org 1'],
      [/^application\/x-opc\+zip$/, 'Open Packaging Conventions package'],
      [/^application\/x-cfb$/, 'Microsoft compound file'],
      [/^image\/vnd\.djvu$/, 'DjVu'],
      [/^image\/vnd\.(dwg|dxf)$/, 'AutoCAD drawing'],
      [/^model\//, '3D model'],
    ],
  },
  {
    advice: 'Export its messages as .eml or .msg files, and send those.',
    formats: [[/^application\/vnd\.ms-outlook-pst$/, 'Outlook data file, PST or OST']],
  },
  {
    advice: 'Unpack it and send the files, or pack them as ZIP, 7z or tar.',
    formats: [
      [/^application\/vnd\.ms-cab-compressed$/, 'Windows cabinet'],
      [/^application\/x-(arj|ace-compressed|lzh-compressed|lzip|lz4|compress|cpio|unix-archive)$/, 'archive'],
    ],
  },
  {
    advice: 'Save it as a PNG, JPEG or TIFF.',
    formats: [
      [/^image\/(emf|wmf)$/, 'Windows metafile'],
      [/^image\/vnd\.adobe\.photoshop$/, 'Photoshop'],
      [/^image\/(jpx|jpm)$/, 'Extended JPEG 2000'],
      [/^image\/jxl$/, 'JPEG XL'],
      [/^image\//, 'picture'],
    ],
  },
  {
    advice: 'A recording cannot be put on pages. Keep the file itself, or send a transcript.',
    formats: [
      [/^audio\/|^application\/ogg$/, 'sound recording'],
      [/^video\/|^application\/(mxf|vnd\.ms-asf)$/, 'video'],
    ],
  },
  {
    advice: 'It is software, and has no pages. Send the documents themselves.',
    formats: [
      [/^application\/java-archive$/, 'Java archive, JAR'],
      [/^application\/vnd\.android\.package-archive$/, 'Android app, APK'],
      [/^application\/(x-msdownload|x-elf|x-mach-binary|wasm|java-vm)$/, 'program'],
      [/^application\/x-(msi|rpm|deb)$/, 'installer'],
      [/^font\//, 'font'],
    ],
  },
  {
    advice: 'Export its tables as CSV or as a spreadsheet.',
    formats: [
      [/^application\/x-msaccess$/, 'Access database'],
      [/^application\/(x-sqlite3|vnd\.sqlite3)$/, 'SQLite database'],
    ],
  },
];

/** The error for an intact file of a format that docgate does not read. `reason` is for a format that is read in part. */
export function unsupported(mediaType: string, reason?: string): DocgateError {
  const verdict = reason ? `is supported only in part, and ${reason}` : 'is not supported';
  for (const { advice, formats } of FAMILIES) {
    const name = formats.find(([pattern]) => pattern.test(mediaType))?.[1];
    if (name) {
      return new DocgateError('UNSUPPORTED_FORMAT', `The format ${mediaType} (${name}) ${verdict}. ${advice}`);
    }
  }
  const message = `The format ${mediaType} ${verdict}. Save the file as a PDF, a picture or text.`;
  return new DocgateError('UNSUPPORTED_FORMAT', message);
}
