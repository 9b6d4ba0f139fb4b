export const UNKNOWN = 'application/octet-stream';
export const ZIP = 'application/zip';
export const COMPOUND_FILE = 'application/x-cfb';
export const E_INVOICE = 'application/x-e-invoice+xml';
export const OOXML = 'application/vnd.openxmlformats-officedocument';
export const ODF = 'application/vnd.oasis.opendocument';

/** What a name promises of a file that is text. */
export const TEXT_BY_EXTENSION: Record<string, string> = {
  '.csv': 'text/csv',
  '.htm': 'text/html',
  '.html': 'text/html',
  '.ics': 'text/calendar',
  '.json': 'application/json',
  '.markdown': 'text/markdown',
  '.md': 'text/markdown',
  '.svg': 'image/svg+xml',
  '.tab': 'text/csv',
  '.tsv': 'text/csv',
  '.xhtml': 'text/html',
  '.xml': 'application/xml',
};

/** A file whose content belies such a name goes to that format all the same, which then says that it is damaged. */
export const BINARY_BY_EXTENSION: Record<string, string> = {
  '.7z': 'application/x-7z-compressed',
  '.avif': 'image/avif',
  '.bmp': 'image/bmp',
  '.doc': 'application/msword',
  '.docm': 'application/vnd.ms-word.document.macroenabled.12',
  '.docx': `${OOXML}.wordprocessingml.document`,
  '.gif': 'image/gif',
  '.gz': 'application/gzip',
  '.heic': 'image/heic',
  '.jpeg': 'image/jpeg',
  '.jpg': 'image/jpeg',
  '.msg': 'application/vnd.ms-outlook',
  '.odp': `${ODF}.presentation`,
  '.ods': `${ODF}.spreadsheet`,
  '.odt': `${ODF}.text`,
  '.pdf': 'application/pdf',
  '.png': 'image/png',
  '.ppt': 'application/vnd.ms-powerpoint',
  '.pptm': 'application/vnd.ms-powerpoint.presentation.macroenabled.12',
  '.pptx': `${OOXML}.presentationml.presentation`,
  '.tar': 'application/x-tar',
  '.tgz': 'application/gzip',
  '.tif': 'image/tiff',
  '.tiff': 'image/tiff',
  '.webp': 'image/webp',
  '.xls': 'application/vnd.ms-excel',
  '.xlsm': 'application/vnd.ms-excel.sheet.macroenabled.12',
  '.xlsx': `${OOXML}.spreadsheetml.sheet`,
  '.zip': 'application/zip',
};

/** Telephone systems and dictation machines store bare samples, with no header to know them by. */
export const RAW_SOUND_BY_EXTENSION: Record<string, string> = {
  '.al': 'audio/pcma',
  '.alaw': 'audio/pcma',
  '.au': 'audio/basic',
  '.gsm': 'audio/gsm',
  '.pcm': 'audio/l16',
  '.snd': 'audio/basic',
  '.ul': 'audio/basic',
  '.ulaw': 'audio/basic',
  '.vox': 'audio/x-vox',
};

export function isOoxml(mediaType: string): boolean {
  return mediaType.startsWith(OOXML) || mediaType.endsWith('.macroenabled.12');
}
