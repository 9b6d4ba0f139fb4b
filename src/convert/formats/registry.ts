import type { Render, Unpack } from './format.ts';

/** Each format loads when first needed. The first line that matches a media type wins. */
type Registry<Format> = [mediaType: RegExp, load: () => Promise<Format>][];

const CONTAINERS: Registry<{ unpack: Unpack }> = [
  [/^message\/rfc822$/, () => import('./mail/eml.ts')],
  [/^application\/vnd\.ms-outlook$/, () => import('./mail/msg.ts')],
  [/^application\/vnd\.ms-tnef$/, () => import('./mail/tnef.ts')],
  [/^application\/zip$/, () => import('./archives/zip.ts')],
  [/^application\/x-tar$/, () => import('./archives/tar.ts')],
  [/^application\/gzip$/, () => import('./archives/gzip.ts')],
  [/^application\/x-7z-compressed$/, () => import('./archives/seven-zip.ts')],
];

const RENDERERS: Registry<{ render: Render }> = [
  [/^application\/pdf$/, () => import('./pdf.ts')],
  [/^image\/jpeg$/, () => import('./images/jpeg.ts')],
  [/^image\/a?png$/, () => import('./images/png.ts')],
  [/^image\/tiff$/, () => import('./images/tiff.ts')],
  [/^image\/bmp$/, () => import('./images/bmp.ts')],
  [/^image\/hei[cf](-sequence)?$/, () => import('./images/heic.ts')],
  [/^image\/(gif|webp|avif)$/, () => import('./images/raster.ts')],
  [/^image\/svg\+xml$/, () => import('./web/svg.ts')],
  [/^text\/html$/, () => import('./web/html.ts')],
  [/^text\/markdown$/, () => import('./web/markdown.ts')],
  [/^text\/csv$/, () => import('./text/csv.ts')],
  [/^text\/calendar$/, () => import('./text/calendar.ts')],
  [/^application\/json$/, () => import('./text/json.ts')],
  [/^application\/xml$/, () => import('./text/xml.ts')],
  [/^text\//, () => import('./text/plain.ts')],
  [
    /^application\/(rtf|msword|vnd\.(ms-(word|excel|powerpoint)|openxmlformats-officedocument|oasis\.opendocument))/,
    () => import('./office/office.ts'),
  ],
];

// Others, with their WebAssembly and tables, would cost every converter process memory for nothing.
const COMMON = ['application/pdf', 'image/jpeg', 'image/png', 'image/tiff', 'text/plain', 'message/rfc822'];

async function find<Format>(registry: Registry<Format>, mediaType: string): Promise<Format | undefined> {
  return registry.find(([pattern]) => pattern.test(mediaType))?.[1]();
}

export async function findUnpack(mediaType: string): Promise<Unpack | undefined> {
  return (await find(CONTAINERS, mediaType))?.unpack;
}

export async function findRender(mediaType: string): Promise<Render | undefined> {
  return (await find(RENDERERS, mediaType))?.render;
}

export async function preloadFormats(): Promise<void> {
  for (const mediaType of COMMON) await Promise.all([findUnpack(mediaType), findRender(mediaType)]);
}
