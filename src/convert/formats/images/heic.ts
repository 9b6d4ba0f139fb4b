import { readFile } from 'node:fs/promises';
import decode from 'heic-decode';
import { readWithLibrary } from '../../damage.ts';
import { checkLimit } from '../../limits.ts';
import type { FilePart } from '../../parts/part.ts';
import type { Pdf } from '../../pdf/document.ts';
import type { Picture } from '../../pdf/pages/picture.ts';
import type { FormatContext } from '../format.ts';
import { encodePhoto } from './decode-picture.ts';
import { renderPictures } from './pages.ts';

/** What the package gives, beyond what its types say. */
type Images = (Awaited<ReturnType<typeof decode.all>>[number] & { width: number; height: number })[] & {
  dispose: () => void;
};

/** A page for each picture in the file. The decoder turns and mirrors them as the file says. */
export async function render(part: FilePart, context: FormatContext): Promise<Pdf> {
  const { workspace } = context;
  const buffer = await readFile(part.path);
  const images = (await readWithLibrary(() => decode.all({ buffer }))) as Images;
  const pictures: Picture[] = [];
  try {
    checkLimit(workspace.limits, 'maxPages', images.length);
    for (const image of images) {
      checkLimit(workspace.limits, 'maxPixels', image.width * image.height);
      const { data, width, height } = await readWithLibrary(() => image.decode());
      pictures.push(await encodePhoto(data, width, height));
    }
  } finally {
    images.dispose();
  }
  if (part.mediaType.endsWith('-sequence'))
    workspace.warn(part, 'ANIMATION_DROPPED', 'Only its still pictures are shown.');
  return renderPictures(pictures, part, context);
}
