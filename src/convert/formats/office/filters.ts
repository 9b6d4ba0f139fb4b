import { OOXML } from '../../detect/names.ts';

export interface Family {
  /** The part of LibreOffice that reads it, as Debian's packages name it. */
  module: 'writer' | 'calc' | 'impress' | 'draw';
  filters: string[];
}

/** The first line that matches a media type wins. */
const FAMILIES: [RegExp, Family['module'], ...filters: string[]][] = [
  [/\/rtf$/, 'writer', 'Rich Text Format'],
  [/\/msword$/, 'writer', 'MS Word 97', 'MS Word 95', 'MS WinWord 6.0'],
  [/ms-wordml$/, 'writer', 'MS Word 2003 XML'],
  [/wordprocessingml|ms-word\./, 'writer', 'MS Word 2007 XML'],
  [/opendocument\.text-flat/, 'writer', 'OpenDocument Text Flat XML'],
  [/opendocument\.text/, 'writer', 'writer8'],
  [/ms-excel$/, 'calc', 'MS Excel 97', 'MS Excel 95'],
  [/ms-excel\.spreadsheetml$/, 'calc', 'MS Excel 2003 XML Orcus', 'MS Excel 2003 XML'],
  [/ms-excel\.sheet\.binary/, 'calc', 'Calc MS Excel 2007 Binary'],
  [/spreadsheetml|ms-excel\./, 'calc', 'Calc MS Excel 2007 XML'],
  [/opendocument\.spreadsheet-flat/, 'calc', 'OpenDocument Spreadsheet Flat XML'],
  [/opendocument\.spreadsheet/, 'calc', 'calc8'],
  [/ms-powerpoint$/, 'impress', 'MS PowerPoint 97'],
  [/presentationml|ms-powerpoint\./, 'impress', 'Impress MS PowerPoint 2007 XML'],
  [/opendocument\.presentation-flat/, 'impress', 'OpenDocument Presentation Flat XML'],
  [/opendocument\.presentation/, 'impress', 'impress8'],
  [/opendocument\.graphics-flat/, 'draw', 'OpenDocument Drawing Flat XML'],
  [/opendocument\.graphics/, 'draw', 'draw8'],
  [/x-early-word$/, 'writer', 'MS WinWord 5', 'DosWord', 'MS_Write', 'Mac_Word'],
  [/wordperfect$/, 'writer', 'WordPerfect', 'WordPerfect Graphics'],
  [/ms-works$/, 'writer', 'MS_Works'],
  [/ms-works\.spreadsheet$/, 'calc', 'MS_Works_Calc'],
  [/apple\.pages$/, 'writer', 'Apple Pages'],
  [/apple\.numbers$/, 'calc', 'Apple Numbers'],
  [/apple\.keynote$/, 'impress', 'Apple Keynote'],
  // Its name does not say which of the three made it.
  [/apple\.iwork$/, 'writer', 'Apple Pages', 'Apple Keynote', 'Apple Numbers'],
  [/sun\.xml\.writer/, 'writer', 'StarOffice XML (Writer)'],
  [/sun\.xml\.calc/, 'calc', 'StarOffice XML (Calc)'],
  [/sun\.xml\.impress/, 'impress', 'StarOffice XML (Impress)'],
  [/sun\.xml\.draw/, 'draw', 'StarOffice XML (Draw)'],
  [/stardivision\.writer$/, 'writer', 'StarOffice_Writer'],
  [/stardivision\.calc$/, 'calc', 'StarOffice_Spreadsheet'],
  // Drawings and presentations have the same streams.
  [/stardivision\.draw$/, 'draw', 'StarOffice_Presentation', 'StarOffice_Drawing'],
  [/x-early-powerpoint$/, 'impress', 'PowerPoint 3'],
  [/vnd\.(ms-)?visio/, 'draw', 'Visio Document'],
  [/ms-publisher$/, 'draw', 'Publisher Document'],
  [/^image\/emf$/, 'draw', 'EMF - MS Windows Metafile'],
  [/^image\/wmf$/, 'draw', 'WMF - MS Windows Metafile'],
  // A locked file whose name gives no hint.
  [new RegExp(`^${OOXML}$`), 'writer', 'MS Word 2007 XML'],
];

export function familyOf(mediaType: string): Family | undefined {
  const found = FAMILIES.find(([pattern]) => pattern.test(mediaType));
  if (!found) return undefined;
  const [, module, ...filters] = found;
  return { module, filters };
}
