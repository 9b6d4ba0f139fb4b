import { readFileSync } from 'node:fs';
import { deflateSync, inflateSync } from 'node:zlib';
import { DocgateError, messageOf } from '../../../errors.ts';
import { damaged, readWithLibrary, readWithOwnReader } from '../../damage.ts';
import { checkLimit, type Limits } from '../../limits.ts';
import type { FilePart } from '../../parts/part.ts';
import type { Workspace } from '../../parts/workspace.ts';
import type { Pdf } from '../../pdf/document.ts';
import type { Picture } from '../../pdf/pages/picture.ts';
import type { FormatContext } from '../format.ts';
import { jpegPicture } from './jpeg.ts';
import { renderPictures } from './pages.ts';
import { faxPicture } from './tiff-fax.ts';
import { jpegOf } from './tiff-jpeg.ts';
import { COMPRESSION, PHOTOMETRIC, readPage, SAMPLE_FORMAT, unsupportedTiff, type TiffPage } from './tiff-page.ts';
import { placementOf, readTags, TAG, type Tags } from './tiff-tags.ts';

const FAX = [COMPRESSION.huffman, COMPRESSION.group3, COMPRESSION.group4];
/** The bits of the subfile type for a smaller copy of a page and for a page's transparency. */
const THUMBNAIL_OR_MASK = 0b101;
const OLD_THUMBNAIL = 2;
const UNREAD_COMPRESSIONS: Record<number, string> = {
  9: 'JBIG',
  10: 'JBIG',
  33003: 'JPEG 2000',
  33005: 'JPEG 2000',
  34661: 'JBIG',
  34712: 'JPEG 2000',
  34887: 'LERC',
  50002: 'JPEG XL',
  52546: 'JPEG XL',
};
const DECODER_GAP = /not (configured|implemented|supported)|unsupported (?!image format)|unknown photometric/i;

function isPage(tags: Tags): boolean {
  return !((tags.first(TAG.subfileType) ?? 0) & THUMBNAIL_OR_MASK) && tags.first(TAG.oldSubfileType) !== OLD_THUMBNAIL;
}

function readPages(bytes: Buffer, limits: Limits): TiffPage[] {
  const pages: Tags[] = [];
  const others: Tags[] = [];
  for (const tags of readTags(bytes)) {
    const list = isPage(tags) ? pages : others;
    list.push(tags);
    checkLimit(limits, 'maxPages', list.length);
  }
  if (pages.length + others.length === 0) throw damaged('the TIFF has no pages');
  return (pages.length > 0 ? pages : others).map((tags) => readPage(bytes, tags));
}

/** Grey or RGB pixels that are not compressed, or are in one deflated strip. */
function plainPicture(page: TiffPage): Picture | undefined {
  const { tags, width, height, channels, bits, photometric, compression, pieces } = page;
  const plain =
    channels === 1 ? photometric <= PHOTOMETRIC.blackIsZero : channels === 3 && photometric === PHOTOMETRIC.rgb;
  const unusual = [TAG.fillOrder, TAG.sampleFormat].some((tag) => (tags.first(tag) ?? 1) !== 1);
  if (!plain || unusual || !page.inStrips || 8 % bits !== 0 || tags.first(TAG.iccProfile) !== undefined)
    return undefined;
  const rowBytes = Math.ceil((width * channels * bits) / 8);
  const inverted = photometric === PHOTOMETRIC.whiteIsZero;
  const picture = { width, height, channels, bits, inverted, filter: 'FlateDecode' } as const;
  if (compression === COMPRESSION.none) {
    const pixels = Buffer.concat(pieces.map((piece) => piece.subarray(0, rowBytes * page.rowsPerPiece)));
    if (pixels.length < rowBytes * height) throw damaged('a page of the TIFF is cut off');
    return { ...picture, data: deflateSync(pixels.subarray(0, rowBytes * height)) };
  }
  const [data] = pieces;
  if (compression !== COMPRESSION.deflate || !data || pieces.length > 1 || tags.first(TAG.tileWidth)) return undefined;
  const inflated = readWithLibrary(() => inflateSync(data, { maxOutputLength: 2 * rowBytes * height }));
  if (inflated.length < rowBytes * height) {
    throw damaged('a page of the TIFF is cut off');
  }
  const decodeParms = {
    Predictor: tags.first(TAG.predictor) ?? 1,
    Colors: channels,
    BitsPerComponent: bits,
    Columns: width,
  };
  return { ...picture, data, decodeParms };
}

/** sharp refuses these, or makes them black. */
function hasRareSamples({ photometric, sampleFormat, bits, channels, compression, tags }: TiffPage): boolean {
  if (compression === COMPRESSION.jpeg) return false;
  if (photometric === PHOTOMETRIC.lab || photometric === PHOTOMETRIC.iccLab) return true;
  if (photometric > PHOTOMETRIC.cmyk || photometric === PHOTOMETRIC.palette) return false;
  const isInPlanarTiles = tags.first(TAG.planar) === 2 && tags.first(TAG.tileWidth) !== undefined;
  if (sampleFormat !== SAMPLE_FORMAT.unsigned || isInPlanarTiles) return true;
  const isGrey = photometric <= PHOTOMETRIC.blackIsZero;
  return isGrey ? 8 % bits !== 0 || (bits < 8 && channels > 1) : bits !== 8 && bits !== 16;
}

async function pictureOf(page: TiffPage, workspace: Workspace): Promise<Picture> {
  const { limits } = workspace;
  const unread = UNREAD_COMPRESSIONS[page.compression];
  if (unread) throw unsupportedTiff(`${unread} compression`);
  const jpeg = jpegOf(page);
  const copied = jpeg ? await jpegPicture(jpeg, limits) : plainPicture(page);
  if (copied) return copied;
  if (hasRareSamples(page)) return (await import('./tiff-colours.ts')).pictureOfSamples(page, workspace);
  if (page.compression === COMPRESSION.lzma || page.compression === COMPRESSION.zstd) {
    return pictureOf(await (await import('./tiff-planes.ts')).withDeflate(page, workspace), workspace);
  }
  const bilevel = page.bits === 1 && page.photometric <= PHOTOMETRIC.blackIsZero;
  const kind = bilevel ? 'bilevel' : page.compression === COMPRESSION.jpeg ? 'photo' : 'exact';
  const { decodePicture } = await import('./decode-picture.ts');
  // Given the whole file, the decoder would walk all pages for each of them.
  return (await page.tags.alone(() => decodePicture(page.file, limits, kind))).picture;
}

/** The decoder fails alike for damage and for what it has not learnt. Only its words tell them apart. */
function rethrowDecoderGap(error: unknown): never {
  const isGap = error instanceof DocgateError && error.cause !== undefined && DECODER_GAP.test(messageOf(error.cause));
  throw isGap ? unsupportedTiff('this coding of its pixels') : error;
}

async function readPictures(part: FilePart, { workspace }: FormatContext): Promise<Picture[]> {
  const pictures: Picture[] = [];
  const pages = readPages(readFileSync(part.path), workspace.limits);
  for (const { width, height } of pages) checkLimit(workspace.limits, 'maxPixels', width * height);
  for (const page of pages) {
    const fax = FAX.includes(page.compression) && page.inStrips ? faxPicture(page) : undefined;
    const picture = fax?.picture ?? (await pictureOf(page, workspace).catch(rethrowDecoderGap));
    pictures.push({ ...picture, dpi: undefined, ...placementOf(page.tags) });
    if (fax?.badRows) {
      const message = `On page ${pictures.length}, ${fax.badRows} of ${page.height} rows are damaged and left blank.`;
      workspace.warn(part, 'PICTURE_DAMAGED', `${message} If text is missing, ask for the page again.`);
    }
  }
  return pictures;
}

export async function render(part: FilePart, context: FormatContext): Promise<Pdf> {
  const pictures = await readWithOwnReader(() => readPictures(part, context));
  return renderPictures(pictures, part, context);
}
