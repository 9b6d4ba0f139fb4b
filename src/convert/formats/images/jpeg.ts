import { readFileSync } from 'node:fs';
import { damaged, readWithOwnReader } from '../../damage.ts';
import { checkLimit, type Limits } from '../../limits.ts';
import type { FilePart } from '../../parts/part.ts';
import type { Pdf } from '../../pdf/document.ts';
import type { Size } from '../../pdf/pages/paper.ts';
import type { Picture } from '../../pdf/pages/picture.ts';
import type { FormatContext } from '../format.ts';
import { END_OF_IMAGE, isJpeg, MARKER, readSegments, type Segment } from './jpeg-segments.ts';
import { renderPictures } from './pages.ts';
import { exifPlacement } from './tiff-tags.ts';

/** Baseline, extended and progressive: the codings that PDF can hold. */
const COPYABLE_FRAMES = [0xc0, 0xc1, 0xc2];
const PROFILE_SPACES: Record<number, string> = { 1: 'GRAY', 3: 'RGB ', 4: 'CMYK' };

/** What follows the label, in each segment of this kind. */
function labelled(segments: Segment[], marker: number, label: string): Buffer[] {
  return segments
    .filter((segment) => segment.marker === marker && segment.data.toString('latin1', 0, label.length) === label)
    .map(({ data }) => data.subarray(label.length));
}

function jfifDpi(segments: Segment[]): Size | undefined {
  const [jfif] = labelled(segments, MARKER.jfif, 'JFIF\0');
  if (!jfif || jfif.length < 7 || jfif[2] === 0) return undefined;
  const perInch = jfif[2] === 2 ? 2.54 : 1;
  return [jfif.readUInt16BE(3) * perInch, jfif.readUInt16BE(5) * perInch];
}

function iccProfile(segments: Segment[], channels: number): Buffer | undefined {
  // Each piece opens with its number and the count of pieces.
  const profile = Buffer.concat(labelled(segments, MARKER.icc, 'ICC_PROFILE\0').map((piece) => piece.subarray(2)));
  return profile.toString('latin1', 16, 20) === PROFILE_SPACES[channels] ? profile : undefined;
}

function copyablePicture(bytes: Buffer): Picture | undefined {
  if (!isJpeg(bytes)) throw damaged('it is not a JPEG');
  const { segments, scan } = readSegments(bytes);
  // From the end, where it usually is: reading through a photo takes longer than all else.
  if (!scan || scan.lastIndexOf(END_OF_IMAGE) < 0) throw damaged('the JPEG is cut off');
  const frame = segments.find(({ marker }) => COPYABLE_FRAMES.includes(marker))?.data;
  if (frame?.[0] !== 8) return undefined;
  const [height, width, channels] = [frame.readUInt16BE(1), frame.readUInt16BE(3), frame.readUInt8(5)];
  if (width * height === 0 || !PROFILE_SPACES[channels]) return undefined;
  const [exif] = labelled(segments, MARKER.exif, 'Exif\0\0');
  const { dpi, orientation } = exif ? exifPlacement(exif) : {};
  return {
    width,
    height,
    channels,
    bits: 8,
    data: new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length),
    filter: 'DCTDecode',
    // Adobe's programs, and all that write their marker, store CMYK inverted.
    inverted: channels === 4 && labelled(segments, MARKER.adobe, 'Adobe').length > 0,
    iccProfile: iccProfile(segments, channels),
    dpi: jfifDpi(segments) ?? dpi,
    orientation,
  };
}

export async function jpegPicture(bytes: Buffer, limits: Limits): Promise<Picture> {
  const picture = readWithOwnReader(() => copyablePicture(bytes));
  if (!picture) return (await (await import('./decode-picture.ts')).decodePicture(bytes, limits, 'photo')).picture;
  checkLimit(limits, 'maxPixels', picture.width * picture.height);
  return picture;
}

export async function render(part: FilePart, context: FormatContext): Promise<Pdf> {
  const { workspace } = context;
  return renderPictures([await jpegPicture(readFileSync(part.path), workspace.limits)], part, context);
}
