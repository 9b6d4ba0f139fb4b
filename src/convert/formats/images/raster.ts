import { readFile } from 'node:fs/promises';
import type { FilePart } from '../../flow/part.ts';
import type { Pdf } from '../../pdf/document.ts';
import { picturesToPdf } from '../../pdf/picture.ts';
import { decodePicture } from './decode-picture.ts';
import type { FormatContext } from '../format.ts';

/** Any single picture that sharp reads. */
export async function render(part: FilePart, { options, workspace }: FormatContext): Promise<Pdf> {
  const { picture, frames } = await decodePicture(await readFile(part.path), workspace.limits);
  if (frames > 1) workspace.warn(part, 'ANIMATION_DROPPED', `Only the first of its ${frames} frames is shown.`);
  return picturesToPdf([picture], options.pageSize);
}
