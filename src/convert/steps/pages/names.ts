import { win32 } from 'node:path';
import type { FilePart } from '../../parts/part.ts';

// Result names are cut at 200 bytes, and the ending must survive that at three bytes a character.
const MAX_STEM = 60;

/** The name of a result that is made from this part. */
export function nameAfter(source: FilePart, ending: string): string {
  return [...win32.parse(source.name).name].slice(0, MAX_STEM).join('') + ending;
}
