import { readFile } from 'node:fs/promises';
import type { Limits } from '../../conversion.ts';
import { damaged } from '../../flow/faults.ts';
import { checkLimit } from '../../flow/limits.ts';
import type { FilePart } from '../../flow/part.ts';
import type { Pdf } from '../../pdf/document.ts';
import { picturesToPdf, type Picture } from '../../pdf/picture.ts';
import { decodePicture } from './decode-picture.ts';
import type { FormatContext } from '../format.ts';
import { placementOf, readTags, TAG, type Tags } from './tiff-tags.ts';

function readPages(bytes: Buffer, limits: Limits): Tags[] {
  const pages: Tags[] = [];
  try {
    for (const tags of readTags(bytes)) checkLimit(limits, 'maxPages', pages.push(tags));
  } catch (error) {
    throw error instanceof RangeError ? damaged('the TIFF is cut off', error) : error;
  }
  if (pages.length === 0) throw damaged('the TIFF has no pages');
  return pages;
}

function isBilevel(tags: Tags): boolean {
  // The photometric values 0 and 1 are the two kinds of grey; one bit may also pick from a palette.
  return (tags.get(TAG.bitsPerSample) ?? 1) === 1 && (tags.get(TAG.photometric) ?? 0) <= 1;
}

export async function render(part: FilePart, { options, workspace }: FormatContext): Promise<Pdf> {
  const bytes = await readFile(part.path);
  const pictures: Picture[] = [];
  for (const [page, tags] of readPages(bytes, workspace.limits).entries()) {
    const { picture } = await decodePicture(bytes, workspace.limits, { page, bilevel: isBilevel(tags) });
    // sharp reports one resolution, and a fax has two.
    const { dpi, orientation } = placementOf(tags);
    pictures.push({ ...picture, dpi, orientation });
  }
  return picturesToPdf(pictures, options.pageSize);
}
