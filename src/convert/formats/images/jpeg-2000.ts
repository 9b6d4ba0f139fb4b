import { readFile } from 'node:fs/promises';
import { DocgateError } from '../../../errors.ts';
import { readWithLibrary, readWithOwnReader } from '../../damage.ts';
import { checkLimit, type Limits } from '../../limits.ts';
import type { FilePart } from '../../parts/part.ts';
import type { Pdf } from '../../pdf/document.ts';
import { picturesToPdf, type Picture } from '../../pdf/pages/picture.ts';
import { POINTS_PER_INCH, withRenderer } from '../../pdf/render/renderer.ts';
import type { FormatContext } from '../format.ts';
import { encodeExactly } from './decode-picture.ts';
import { readJpeg2000 } from './jpeg-2000-header.ts';
import { renderPictures } from './pages.ts';

const MOST_CHANNELS = 4;

function unsupportedKind(): DocgateError {
  return new DocgateError('UNSUPPORTED_FORMAT', 'This kind of JPEG 2000 cannot be read. Save the picture as a PNG.');
}

/** PDFium holds the only decoder that we have, so it draws a page that has just this picture, pixel for pixel. */
async function decode(picture: Picture, limits: Limits): Promise<Picture> {
  if (picture.channels > MOST_CHANNELS) throw unsupportedKind();
  const { pdf } = await picturesToPdf([picture], { manner: 'own', pageSize: undefined });
  const dpi = (POINTS_PER_INCH * picture.width) / pdf.document.getPage(0).getWidth();
  const { data, ...shape } = await withRenderer(pdf, limits, (renderer) =>
    readWithLibrary(() => renderer.render(0, { dpi })),
  );
  // PDFium leaves out in silence what it cannot decode.
  if (data.every((value) => value === 0xff)) throw unsupportedKind();
  return encodeExactly(data, shape);
}

/** Plain pictures are copied. Viewers differ on all others, so those are decoded. */
export async function render(part: FilePart, context: FormatContext): Promise<Pdf> {
  const { limits } = context.workspace;
  const bytes = await readFile(part.path);
  const { width, height, channels, dpi, isPlain, holdsOpacity, file } = readWithOwnReader(() => readJpeg2000(bytes));
  checkLimit(limits, 'maxPixels', width * height);
  const copied: Picture = { width, height, channels, bits: 8, holdsOpacity, data: file, filter: 'JPXDecode' };
  const picture = isPlain ? copied : await decode(copied, limits);
  return renderPictures([{ ...picture, dpi }], part, context);
}
