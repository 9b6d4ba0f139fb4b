import type { Render, Unpack } from './format.ts';

/** Each format loads when first needed. The first line that matches a media type wins. */
type Registry<Format> = [mediaType: RegExp, load: () => Promise<Format>][];

const CONTAINERS: Registry<{ unpack: Unpack }> = [[/^message\/rfc822$/, () => import('./mail.ts')]];

const RENDERERS: Registry<{ render: Render }> = [
  [/^application\/pdf$/, () => import('./pdf.ts')],
  [/^image\/jpeg$/, () => import('./jpeg.ts')],
  [/^image\/a?png$/, () => import('./png.ts')],
  [/^image\/tiff$/, () => import('./tiff.ts')],
  [/^image\/(gif|webp)$/, () => import('./raster.ts')],
  [/^(text\/(plain|csv|markdown|calendar)|application\/(json|xml))$/, () => import('./text.ts')],
];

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
  for (const [, load] of [...RENDERERS, ...CONTAINERS]) await load();
}
