import type { Read } from './stored.ts';

/** Each reader loads when first needed. The first line that matches a media type wins; without one, nothing is proofread. */
const READERS: [pattern: RegExp, load: () => Promise<{ read: Read }>][] = [
  // Text documents and slides

  // Workbooks

  // Web pages
];

export async function findReader(mediaType: string): Promise<Read | undefined> {
  const [, load] = READERS.find(([pattern]) => pattern.test(mediaType)) ?? [];
  return (await load?.())?.read;
}
