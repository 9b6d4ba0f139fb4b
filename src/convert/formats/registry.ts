import type { EngineName } from '../engines/programs.ts';
import type { Render, Unpack } from './format.ts';

/** Each format loads when first needed. The first line that matches a media type wins. */
type Registry<Format> = { pattern: RegExp; load: () => Promise<Format>; engine: EngineName | undefined }[];

/** `engine` is the one that prints it. Such parts are begun first, and the others are worked on meanwhile. */
function format<Format>(pattern: RegExp, load: () => Promise<Format>, engine?: EngineName): Registry<Format>[number] {
  return { pattern, load, engine };
}

// A format in both tables is a document with files inside: its own pages come first, and those of the files follow.
const CONTAINERS: Registry<{ unpack: Unpack }> = [
  format(/^message\/rfc822$/, () => import('./mail/eml.ts')),
  format(/^application\/vnd\.ms-outlook$/, () => import('./mail/msg.ts')),
  format(/^application\/vnd\.ms-tnef$/, () => import('./mail/tnef.ts')),
  format(/^application\/mbox$/, () => import('./mail/mbox.ts')),
  format(/^message\/x-emlx$/, () => import('./mail/emlx.ts')),
  format(/^application\/pkcs7-mime$/, () => import('./mail/p7m.ts')),
  format(/^application\/x-e-invoice\+xml$/, () => import('./invoice/invoice.ts')),
  format(/^application\/x-rar-compressed$/, () => import('./archives/rar.ts')),
  format(/^application\/(x-bzip2|x-xz|zstd)$/, () => import('./archives/compressed.ts')),
  format(/^application\/zip$/, () => import('./archives/zip.ts')),
  format(/^application\/x-tar$/, () => import('./archives/tar.ts')),
  format(/^application\/gzip$/, () => import('./archives/gzip.ts')),
  format(/^application\/x-7z-compressed$/, () => import('./archives/seven-zip.ts')),
];

const RENDERERS: Registry<{ render: Render }> = [
  format(/^application\/pdf$/, () => import('./pdf.ts')),
  format(/^image\/jpeg$/, () => import('./images/jpeg.ts')),
  format(/^image\/a?png$/, () => import('./images/png.ts')),
  format(/^image\/tiff$/, () => import('./images/tiff.ts')),
  format(/^image\/bmp$/, () => import('./images/bmp.ts')),
  format(/^image\/hei[cf](-sequence)?$/, () => import('./images/heic.ts')),
  format(/^image\/(gif|webp|avif)$/, () => import('./images/raster.ts')),
  format(/^image\/(jp2|j2c)$/, () => import('./images/jpeg-2000.ts')),
  format(/^application\/postscript$/, () => import('./postscript.ts')),
  format(/^image\/svg\+xml$/, () => import('./web/svg.ts'), 'chromium'),
  format(/^text\/html$/, () => import('./web/html.ts'), 'chromium'),
  format(/^application\/x-mimearchive$/, () => import('./web/mhtml.ts'), 'chromium'),
  format(/^application\/x-e-invoice\+xml$/, () => import('./invoice/invoice.ts')),
  format(/^text\/vcard$/, () => import('./text/vcard.ts')),
  format(/^text\/markdown$/, () => import('./web/markdown.ts'), 'chromium'),
  format(/^text\/csv$/, () => import('./text/csv.ts')),
  format(/^text\/calendar$/, () => import('./text/calendar.ts')),
  format(/^application\/json$/, () => import('./text/json.ts')),
  format(/^application\/xml$/, () => import('./text/xml.ts')),
  format(/^text\//, () => import('./text/plain.ts')),
  format(
    /^application\/(rtf|msword|vnd\.(ms-(word|excel|powerpoint)|openxmlformats-officedocument|oasis\.opendocument))/,
    () => import('./office/office.ts'),
    'libreoffice',
  ),
  format(/^application\/x-opc\+xml$/, () => import('./office/office.ts'), 'libreoffice'),
  format(/^image\/(emf|wmf)$/, () => import('./office/foreign.ts'), 'libreoffice'),
  format(/^application\/x-early-(word|powerpoint)$/, () => import('./office/foreign.ts'), 'libreoffice'),
  format(
    /^application\/vnd\.((ms-)?visio|ms-publisher|ms-works|wordperfect)/,
    () => import('./office/foreign.ts'),
    'libreoffice',
  ),
  format(
    /^application\/vnd\.apple\.(pages|numbers|keynote|iwork)$/,
    () => import('./office/foreign.ts'),
    'libreoffice',
  ),
  format(
    /^application\/vnd\.(sun\.xml|stardivision)\.(writer|calc|impress|draw)/,
    () => import('./office/foreign.ts'),
    'libreoffice',
  ),
];

// Others, with their WebAssembly and tables, would cost every converter process memory for nothing.
const COMMON = ['application/pdf', 'image/jpeg', 'image/png', 'image/tiff', 'text/plain', 'message/rfc822'];

async function find<Format>(registry: Registry<Format>, mediaType: string): Promise<Format | undefined> {
  return registry.find(({ pattern }) => pattern.test(mediaType))?.load();
}

export async function findUnpack(mediaType: string): Promise<Unpack | undefined> {
  return (await find(CONTAINERS, mediaType))?.unpack;
}

export function hasRenderer(mediaType: string): boolean {
  return RENDERERS.some(({ pattern }) => pattern.test(mediaType));
}

export function engineFor(mediaType: string): EngineName | undefined {
  return RENDERERS.find(({ pattern }) => pattern.test(mediaType))?.engine;
}

export async function findRender(mediaType: string): Promise<Render | undefined> {
  return (await find(RENDERERS, mediaType))?.render;
}

export async function preloadFormats(): Promise<void> {
  for (const mediaType of COMMON) await Promise.all([findUnpack(mediaType), findRender(mediaType)]);
}
