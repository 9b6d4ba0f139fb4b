import type { FilePart } from '../parts/part.ts';
import type { Content } from '../report.ts';

/** One line of a table of contents. */
export interface DirectoryEntry {
  name: string;
  depth: number;
  /** A short name for people, such as `PDF` or `Word`. */
  type: string;
  mediaType: string;
  size: string;
  status: Content['status'];
  page: number | undefined;
  /** A picture that the body of its mail shows. */
  inBody: boolean;
}

const TYPE_NAMES: [RegExp, string][] = [
  [/rfc822|ms-outlook|ms-tnef|x-emlx/, 'Mail'],
  [/\/mbox/, 'Mailbox'],
  [/x-mimearchive/, 'MHTML'],
  [/vcard/, 'vCard'],
  [/pkcs7-mime/, 'P7M'],
  [/e-invoice/, 'E-invoice'],
  [/x-rar/, 'RAR'],
  [/postscript/, 'PostScript'],
  [/image\/(jp2|j2c)/, 'JPEG 2000'],
  [/msword|ms-word|wordprocessingml|early-word/, 'Word'],
  [/ms-excel|spreadsheetml/, 'Excel'],
  [/powerpoint|presentationml/, 'PowerPoint'],
  [/opendocument/, 'OpenDocument'],
  [/vnd\.(ms-)?visio/, 'Visio'],
  [/ms-publisher/, 'Publisher'],
  [/ms-works/, 'Works'],
  [/wordperfect/, 'WordPerfect'],
  [/apple\.pages/, 'Pages'],
  [/apple\.numbers/, 'Numbers'],
  [/apple\.keynote/, 'Keynote'],
  [/apple\.iwork/, 'iWork'],
  [/stardivision|sun\.xml/, 'StarOffice'],
  [/text\/plain/, 'Text'],
  [/text\/calendar/, 'iCalendar'],
  [/text\/markdown/, 'Markdown'],
  [/7z/, '7z'],
];

function typeName({ mediaType, name }: Content): string {
  const known = TYPE_NAMES.find(([pattern]) => pattern.test(mediaType))?.[1];
  const short = /\/(?:x-)?(\w{2,5})(?:\+xml)?$/.exec(mediaType)?.[1] ?? /\.(\w{1,5})$/.exec(name)?.[1];
  return known ?? short?.toUpperCase() ?? '?';
}

export function sizeText(bytes: number, locale: string): string {
  const step = Math.min(3, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  const amount = bytes / 1000 ** step;
  return `${amount.toLocaleString(locale, { maximumFractionDigits: amount < 10 ? 1 : 0 })} ${['B', 'kB', 'MB', 'GB'][step]}`;
}

/** The tree as lines, each part before those that came out of it. `parts` are those that `contents` tell of. */
export function directoryOf(
  contents: Content[],
  parts: FilePart[],
  locale: string,
  depth: number = 0,
): DirectoryEntry[] {
  return contents.flatMap((content, index) => {
    const part = parts[index];
    const { name, mediaType, size, status, firstPage, children } = content;
    const entry = {
      name,
      depth,
      type: typeName(content),
      mediaType,
      size: sizeText(size, locale),
      status,
      page: firstPage,
      inBody: part?.fate?.kind === 'inside',
    };
    return [entry, ...directoryOf(children, part?.children ?? [], locale, depth + 1)];
  });
}
