import type { Render, Unpack } from './format.ts';

/** Each format loads when first needed. The first line that matches a media type wins. */
type Registry<Format> = { types: RegExp; load: () => Promise<Format> }[];

const CONTAINERS: Registry<{ unpack: Unpack }> = [{ types: /^message\/rfc822$/, load: () => import('./mail.ts') }];

const RENDERERS: Registry<{ render: Render }> = [
  { types: /^application\/pdf$/, load: () => import('./pdf.ts') },
  { types: /^image\/jpeg$/, load: () => import('./jpeg.ts') },
  { types: /^image\/a?png$/, load: () => import('./png.ts') },
  { types: /^image\/tiff$/, load: () => import('./tiff.ts') },
  { types: /^image\/(gif|webp)$/, load: () => import('./raster.ts') },
  { types: /^(text\/(plain|csv|markdown|calendar)|application\/(json|xml))$/, load: () => import('./text.ts') },
];

async function find<Format>(registry: Registry<Format>, mediaType: string): Promise<Format | undefined> {
  return registry.find(({ types }) => types.test(mediaType))?.load();
}

export async function findUnpack(mediaType: string): Promise<Unpack | undefined> {
  return (await find(CONTAINERS, mediaType))?.unpack;
}

export async function findRender(mediaType: string): Promise<Render | undefined> {
  return (await find(RENDERERS, mediaType))?.render;
}

export async function preloadFormats(): Promise<void> {
  for (const { load } of [...RENDERERS, ...CONTAINERS]) await load();
}
