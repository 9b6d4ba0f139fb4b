import type { Read } from './stored.ts';

/** Each reader loads when first needed. The first line that matches a media type wins; without one, nothing is proofread. */
const READERS: [pattern: RegExp, load: () => Promise<{ read: Read }>][] = [
  // Text documents and slides
  [/wordprocessingml|ms-word\./, () => import('./readers/word.ts')],
  [/presentationml|ms-powerpoint\./, () => import('./readers/powerpoint.ts')],
  [/opendocument\.(text|presentation|graphics)/, () => import('./readers/open-document.ts')],
  [/\/rtf$/, () => import('./readers/rtf.ts')],
  [/\/msword$/, () => import('./readers/old-word.ts')],
  [/ms-powerpoint$/, () => import('./readers/old-powerpoint.ts')],

  // Workbooks
  [/ms-excel($|\.spreadsheetml|\.sheet\.binary)/, () => import('./sheets/other-workbooks.ts')],
  [/spreadsheetml|ms-excel\./, () => import('./sheets/xlsx.ts')],
  [/opendocument\.spreadsheet/, () => import('./sheets/ods.ts')],

  // Web pages
  [/^text\/html$/, () => import('./web/html.ts')],
];

export async function findReader(mediaType: string): Promise<Read | undefined> {
  const [, load] = READERS.find(([pattern]) => pattern.test(mediaType)) ?? [];
  return (await load?.())?.read;
}
