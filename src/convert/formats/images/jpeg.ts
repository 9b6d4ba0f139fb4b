import { readFile } from 'node:fs/promises';
import { damaged } from '../../flow/faults.ts';
import { checkLimit } from '../../flow/limits.ts';
import type { FilePart } from '../../flow/part.ts';
import type { Pdf } from '../../pdf/document.ts';
import type { Size } from '../../pdf/paper.ts';
import { picturesToPdf, type Picture } from '../../pdf/picture.ts';
import type { FormatContext } from '../format.ts';
import { exifPlacement } from './tiff-tags.ts';

interface Segment {
  marker: number;
  data: Buffer;
}

const MARKER = { jfif: 0xe0, exif: 0xe1, icc: 0xe2, adobe: 0xee, startOfScan: 0xda };
/** Baseline, extended and progressive: the codings that PDF can hold. */
const COPYABLE_FRAMES = [0xc0, 0xc1, 0xc2];
const END_OF_IMAGE = Buffer.from([0xff, 0xd9]);
const PROFILE_SPACES: Record<number, string> = { 1: 'GRAY', 3: 'RGB ', 4: 'CMYK' };

/** The segments before the picture data. */
function readSegments(bytes: Buffer): Segment[] {
  if (bytes[0] !== 0xff || bytes[1] !== 0xd8) throw damaged('it is not a JPEG');
  const segments: Segment[] = [];
  for (let at = 2; at + 4 <= bytes.length;) {
    const marker = bytes.readUInt8(at + 1);
    if (bytes[at] !== 0xff || marker === 0xff) {
      at++;
    } else if (marker === MARKER.startOfScan) {
      if (bytes.includes(END_OF_IMAGE, at)) return segments;
      break;
    } else {
      const end = at + 2 + bytes.readUInt16BE(at + 2);
      segments.push({ marker, data: bytes.subarray(at + 4, end) });
      at = end;
    }
  }
  throw damaged('the JPEG is cut off');
}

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
  const segments = readSegments(bytes);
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

export async function render(part: FilePart, context: FormatContext): Promise<Pdf> {
  const picture = copyablePicture(await readFile(part.path));
  if (!picture) return (await import('./raster.ts')).render(part, context);
  checkLimit(context.workspace.limits, 'maxPixels', picture.width * picture.height);
  return picturesToPdf([picture], context.options.pageSize);
}
