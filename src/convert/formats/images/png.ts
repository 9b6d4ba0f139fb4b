import { readFileSync } from 'node:fs';
import { readWithOwnReader } from '../../damage.ts';
import { checkLimit } from '../../limits.ts';
import type { FilePart } from '../../parts/part.ts';
import type { Pdf } from '../../pdf/document.ts';
import { dpiOfMetric, type Placement } from '../../pdf/pages/picture.ts';
import type { FormatContext } from '../format.ts';
import { renderPictures } from './pages.ts';
import { copyablePicture, readChunks, type Chunks } from './png-chunks.ts';
import { exifPlacement } from './tiff-tags.ts';

function placement(chunks: Chunks): Placement {
  const [exif] = chunks.get('eXIf') ?? [];
  const [density] = chunks.get('pHYs') ?? [];
  return {
    orientation: exif && exifPlacement(exif).orientation,
    dpi: density?.[8] === 1 ? dpiOfMetric(density.readUInt32BE(0), density.readUInt32BE(4)) : undefined,
  };
}

export async function render(part: FilePart, context: FormatContext): Promise<Pdf> {
  const { workspace } = context;
  const bytes = readFileSync(part.path);
  const chunks = readWithOwnReader(() => readChunks(bytes));
  const picture =
    readWithOwnReader(() => copyablePicture(chunks)) ??
    (await (await import('./decode-picture.ts')).decodePicture(bytes, workspace.limits, 'exact')).picture;
  checkLimit(workspace.limits, 'maxPixels', picture.width * picture.height);
  if (chunks.has('acTL')) workspace.warn(part, 'ANIMATION_DROPPED', 'Only the first of its frames is shown.');
  const placed = { ...picture, ...readWithOwnReader(() => placement(chunks)) };
  return renderPictures([placed], part, context);
}
