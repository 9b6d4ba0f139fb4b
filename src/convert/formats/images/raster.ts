import { readFile } from 'node:fs/promises';
import type { FilePart } from '../../parts/part.ts';
import type { Pdf } from '../../pdf/document.ts';
import type { FormatContext } from '../format.ts';
import { decodePicture } from './decode-picture.ts';
import { renderPictures } from './pages.ts';

/** Any single picture that sharp reads. */
export async function render(part: FilePart, context: FormatContext): Promise<Pdf> {
  const { workspace } = context;
  const bytes = await readFile(part.path);
  // VP8L is the chunk of a lossless WebP.
  const exact = part.mediaType === 'image/gif' || (part.mediaType === 'image/webp' && bytes.includes('VP8L'));
  const { picture, frames } = await decodePicture(bytes, workspace.limits, exact ? 'exact' : 'photo');
  if (part.mediaType === 'image/avif' && bytes.toString('latin1', 8, 12) === 'avis') {
    workspace.warn(part, 'ANIMATION_DROPPED', 'Only the first of its frames is shown.');
  }
  if (frames > 1) workspace.warn(part, 'ANIMATION_DROPPED', `Only the first of its ${frames} frames is shown.`);
  return renderPictures([picture], part, context);
}
