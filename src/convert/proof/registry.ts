import type { Read } from './stored.ts';

interface Reader {
  pattern: RegExp;
  load: () => Promise<{ read: Read }>;
}

function reader(pattern: RegExp, load: Reader['load']): Reader {
  return { pattern, load };
}

/** Each reader loads when first needed. The first line that matches a media type wins; without one, nothing is proofread. */
const READERS: Reader[] = [
  // Text documents and slides
  reader(/wordprocessingml|ms-word\./, () => import('./readers/word.ts')),
  reader(/presentationml|ms-powerpoint\./, () => import('./readers/powerpoint.ts')),
  reader(/opendocument\.(text|presentation|graphics)/, () => import('./readers/open-document.ts')),
  reader(/\/rtf$/, () => import('./readers/rtf.ts')),
  reader(/\/msword$/, () => import('./readers/old-word.ts')),
  reader(/ms-powerpoint$/, () => import('./readers/old-powerpoint.ts')),

  // Workbooks
  reader(/ms-excel($|\.spreadsheetml|\.sheet\.binary)/, () => import('./sheets/other-workbooks.ts')),
  reader(/spreadsheetml|ms-excel\./, () => import('./sheets/xlsx.ts')),
  reader(/opendocument\.spreadsheet/, () => import('./sheets/ods.ts')),

  // Web pages
  reader(/^text\/html$/, () => import('./web/html-file.ts')),
  reader(/x-mimearchive$/, () => import('./web/mhtml.ts')),
];

export async function findReader(mediaType: string): Promise<Read | undefined> {
  const found = READERS.find(({ pattern }) => pattern.test(mediaType));
  return (await found?.load())?.read;
}
