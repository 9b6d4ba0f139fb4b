import { readFile } from 'node:fs/promises';
import { readWithLibrary } from '../../damage.ts';
import { checkLimit } from '../../limits.ts';
import type { FilePart } from '../../parts/part.ts';
import type { Pdf } from '../../pdf/document.ts';
import type { Picture } from '../../pdf/pages/picture.ts';
import type { FormatContext } from '../format.ts';
import { encodePhoto } from './decode-picture.ts';
import { withHeicReader } from './libheif.ts';
import { renderPictures } from './pages.ts';

/** A page for each picture in the file. */
export async function render(part: FilePart, context: FormatContext): Promise<Pdf> {
  const { workspace } = context;
  const file = await readFile(part.path);
  const checkSize = (pixels: number): void => checkLimit(workspace.limits, 'maxPixels', pixels);
  const pictures: Picture[] = [];
  await withHeicReader(async (reader) => {
    const ids = readWithLibrary(() => reader.open(file));
    checkLimit(workspace.limits, 'maxPages', ids.length);
    for (const id of ids) {
      const reading = (): Promise<Picture> =>
        reader.read(id, checkSize, ({ data, ...shape }) => encodePhoto(data, shape));
      pictures.push(await readWithLibrary(reading));
    }
  });
  if (part.mediaType.endsWith('-sequence'))
    workspace.warn(part, 'ANIMATION_DROPPED', 'Only its still pictures are shown.');
  return renderPictures(pictures, part, context);
}
