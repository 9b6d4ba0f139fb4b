import { damaged } from '../../parts/faults.ts';
import { bigEndian, END_OF_IMAGE, isJpeg, MARKER, readSegments, writeSegments, type Segment } from './jpeg-segments.ts';
import { COMPRESSION, PHOTOMETRIC, type TiffPage } from './tiff-page.ts';
import { TAG } from './tiff-tags.ts';

const BLOCK = 8;
const QUANTISATION_BYTES = 64;
const HUFFMAN_COUNTS = 16;
const MAX_FIELD = 0xffff;
/** Tells a decoder that three channels are RGB as they stand. */
const PLAIN_RGB: Segment = { marker: MARKER.adobe, data: Buffer.from('Adobe\0\x64\0\0\0\0\0', 'latin1') };

function segment(marker: number, bytes: number[]): Segment {
  return { marker, data: Buffer.from(bytes) };
}

/** The oldest form keeps no JPEG header at all, only its tables, each behind a tag. */
function headerFromTags({ file, tags, width, height, channels, photometric }: TiffPage): Segment[] {
  const each = Array.from({ length: channels }, (_, channel) => channel);
  const tables = (tag: number, marker: number, kind: number, length: (at: number) => number): Segment[] =>
    each.map((channel) => {
      const at = tags.all(tag)[channel] ?? tags.all(tag).at(-1);
      if (!at) throw damaged('the JPEG in the TIFF has no tables');
      return segment(marker, [kind + channel, ...file.subarray(at, at + length(at))]);
    });
  const huffmanLength = (at: number): number =>
    file.subarray(at, at + HUFFMAN_COUNTS).reduce((sum, count) => sum + count, HUFFMAN_COUNTS);
  const [across = 2, down = 2] = photometric === PHOTOMETRIC.yCbCr && channels > 1 ? tags.all(TAG.subsampling) : [1, 1];
  const components = each.flatMap((channel) => [channel + 1, channel ? 0x11 : 16 * across + down, channel]);
  const interval = tags.first(TAG.jpegRestartInterval);
  return [
    ...tables(TAG.jpegQuantisation, MARKER.quantisation, 0, () => QUANTISATION_BYTES),
    ...tables(TAG.jpegDcTables, MARKER.huffman, 0, huffmanLength),
    ...tables(TAG.jpegAcTables, MARKER.huffman, 0x10, huffmanLength),
    ...(interval ? [segment(MARKER.restartInterval, bigEndian(interval))] : []),
    // The extended kind, because the baseline allows only two tables.
    segment(MARKER.baseline + 1, [8, ...bigEndian(height), ...bigEndian(width), channels, ...components]),
    segment(MARKER.startOfScan, [channels, ...each.flatMap((channel) => [channel + 1, 0x11 * channel]), 0, 63, 0]),
  ];
}

function isFrame({ marker }: Segment): boolean {
  return marker === MARKER.baseline || marker === MARKER.baseline + 1;
}

function withHeight(header: Segment[], height: number): Segment[] {
  return header.map((one) =>
    isFrame(one) ? segment(one.marker, [8, ...bigEndian(height), ...one.data.subarray(3)]) : one,
  );
}

/** The stretches between the restart marks of a scan. */
function intervalsOf(scan: Buffer): Buffer[] {
  const intervals: Buffer[] = [];
  let start = 0;
  let at = scan.indexOf(0xff);
  for (; at >= 0 && scan[at + 1] !== END_OF_IMAGE[1]; at = scan.indexOf(0xff, at + 1)) {
    if (((scan[at + 1] ?? 0) & ~7) !== MARKER.restart) continue;
    intervals.push(scan.subarray(start, at));
    start = at + 2;
  }
  return [...intervals, scan.subarray(start, at < 0 ? undefined : at)].filter(({ length }) => length > 0);
}

/** Each strip starts its coding afresh, just as a JPEG does behind a restart mark. So strips join without loss. */
function join(page: TiffPage, header: Segment[], scans: Buffer[]): Buffer | undefined {
  const frame = header.find(isFrame)?.data;
  if (!frame || page.height > MAX_FIELD || header.at(-1)?.data[0] !== page.channels) return undefined;
  if (scans.length < page.height / page.rowsPerPiece) throw damaged('a page of the TIFF lacks strips');
  const sampling = page.channels === 1 ? 0x11 : frame.readUInt8(7);
  const unitRows = page.rowsPerPiece / (BLOCK * (sampling & 15));
  const units = unitRows * Math.ceil(frame.readUInt16BE(3) / (BLOCK * (sampling >> 4)));
  const interval = header.find(({ marker }) => marker === MARKER.restartInterval)?.data.readUInt16BE() || units;
  const several = scans.length > 1;
  if (several && (!Number.isInteger(unitRows) || units % interval !== 0 || interval > MAX_FIELD)) return undefined;
  const segments = withHeight(header, page.height).filter(({ marker }) => marker < MARKER.jfif);
  if (several) segments.splice(-1, 0, segment(MARKER.restartInterval, bigEndian(interval)));
  if (page.photometric === PHOTOMETRIC.rgb && page.compression === COMPRESSION.jpeg) segments.unshift(PLAIN_RGB);
  const body = scans.flatMap(intervalsOf).flatMap((data, at) => [data, Buffer.from([0xff, MARKER.restart + (at % 8)])]);
  return Buffer.concat([writeSegments(segments), ...body.slice(0, -1), END_OF_IMAGE]);
}

function newStyle(page: TiffPage): Buffer | undefined {
  const strips = page.pieces.map(readSegments);
  const scans = strips.flatMap(({ scan }) => scan ?? []);
  const headers = new Set(strips.map(({ segments }) => writeSegments(withHeight(segments, 0)).toString('latin1')));
  if (headers.size !== 1 || !scans.every((scan) => scan.includes(END_OF_IMAGE))) return undefined;
  const tables = readSegments(Buffer.from(page.tags.all(TAG.jpegTables))).segments;
  return join(page, [...tables, ...(strips[0]?.segments ?? [])], scans);
}

function oldStyle(page: TiffPage): Buffer | undefined {
  const { file, tags, pieces } = page;
  const start = tags.first(TAG.jpegStart) || file.length;
  const length = tags.first(TAG.jpegLength);
  const stream = file.subarray(start, length ? start + length : undefined);
  if (pieces.length === 1 && pieces[0] && isJpeg(pieces[0]) && pieces[0].includes(END_OF_IMAGE)) return pieces[0];
  if (pieces.length > 1 && pieces.every(isJpeg)) return newStyle(page);
  const { segments, scan } = readSegments(isJpeg(stream) ? stream : Buffer.alloc(0));
  if (scan?.includes(END_OF_IMAGE) && (length || pieces.length <= 1)) {
    return stream.subarray(0, stream.length - scan.length + scan.indexOf(END_OF_IMAGE) + END_OF_IMAGE.length);
  }
  const declared = tags.all(TAG.stripLengths);
  if (pieces.some((piece, at) => piece.length < (declared[at] ?? 0) && !piece.includes(END_OF_IMAGE))) {
    throw damaged('the TIFF is cut off');
  }
  // A strip may open with headers of its own; in coded data, 0xff is followed by 0 or a restart mark.
  const strips = pieces.map((piece) =>
    isJpeg(piece) || (piece[0] === 0xff && piece[1] === MARKER.startOfScan)
      ? readSegments(piece)
      : { segments: [], scan: piece },
  );
  const found = scan ? segments : [...segments, ...(strips[0]?.segments ?? [])];
  const scans = strips.flatMap((strip) => strip.scan ?? []);
  return join(page, found.some(isFrame) ? found : headerFromTags(page), scans);
}

/** The page as one JPEG file, where that takes no decoding. */
export function jpegOf(page: TiffPage): Buffer | undefined {
  if (page.compression === COMPRESSION.oldJpeg) return oldStyle(page);
  const plain = [PHOTOMETRIC.blackIsZero, PHOTOMETRIC.rgb, PHOTOMETRIC.yCbCr].includes(page.photometric);
  return page.compression === COMPRESSION.jpeg && page.inStrips && plain && page.channels <= 3
    ? newStyle(page)
    : undefined;
}
