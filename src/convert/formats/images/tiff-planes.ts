// Takes the compression off a TIFF's strips or tiles, whatever their samples mean.
import { rm, writeFile } from 'node:fs/promises';
import { deflateSync } from 'node:zlib';
import sharp from 'sharp';
import { damaged, readWithLibrary } from '../../damage.ts';
import { checkLimit } from '../../limits.ts';
import type { Workspace } from '../../parts/workspace.ts';
import { runSevenZip } from '../archives/seven-zip-program.ts';
import { COMPRESSION, isLittleEndian, PHOTOMETRIC, readPage, type TiffPage } from './tiff-page.ts';
import { writeTiff, type TagValues } from './tiff-rewrite.ts';
import { readTags, TAG } from './tiff-tags.ts';

/** In each plane, the pieces stand one below the other. */
export interface Planes {
  /** One for each channel, or one for all. */
  planes: Buffer[];
  pieceWidth: number;
  pieceHeight: number;
  rowBytes: number;
}

const SEVEN_ZIP_TYPES: Record<number, string> = { [COMPRESSION.lzma]: 'xz', [COMPRESSION.zstd]: 'zstd' };
const KEPT_TAGS = [
  ...[TAG.width, TAG.height, TAG.bitsPerSample, TAG.photometric, TAG.samplesPerPixel, TAG.rowsPerStrip, TAG.planar],
  ...[TAG.predictor, TAG.palette, TAG.tileWidth, TAG.tileHeight, TAG.extraSamples, TAG.sampleFormat],
  ...[TAG.subsampling, TAG.iccProfile],
];

/** Each piece is a stream of its own, and 7-Zip reads such streams in a row as one. */
async function throughSevenZip(type: string, pieces: Buffer[], most: number, workspace: Workspace): Promise<Buffer> {
  const path = workspace.newPath();
  await writeFile(path, Buffer.concat(pieces));
  const chunks: Buffer[] = [];
  let [size, failed] = [0, false];
  await runSevenZip(['x', '-so', `-t${type}`], path, {
    onBytes(bytes): void {
      size += bytes.length;
      if (size > most) throw damaged('a page of the TIFF holds more than its size says');
      chunks.push(Buffer.from(bytes));
    },
    onLine(line): void {
      failed ||= line.startsWith('ERROR');
    },
  }).finally(() => rm(path));
  if (failed) throw damaged('the compressed data of the TIFF cannot be read');
  return Buffer.concat(chunks);
}

/** Told that each byte is a grey pixel, sharp gives the bytes as they are. */
function throughSharp(page: TiffPage, pieces: Buffer[], shape: Omit<Planes, 'planes'>, rows: number): Promise<Buffer> {
  const tags: TagValues = new Map([
    [TAG.width, [shape.rowBytes]],
    [TAG.height, [rows]],
    [TAG.bitsPerSample, [8]],
    [TAG.compression, [page.compression]],
    [TAG.photometric, [PHOTOMETRIC.blackIsZero]],
    [TAG.fillOrder, [page.tags.first(TAG.fillOrder) ?? 1]],
    [TAG.rowsPerStrip, [shape.pieceHeight]],
  ]);
  const file = writeTiff(tags, pieces, true);
  return readWithLibrary(() =>
    sharp(file, { limitInputPixels: false, failOn: 'error' }).toColourspace('b-w').raw().toBuffer(),
  );
}

export async function readPlanes(page: TiffPage, workspace: Workspace): Promise<Planes> {
  const { tags, width, height, channels, bits } = page;
  const tileWidth = tags.first(TAG.tileWidth);
  const pieceWidth = tileWidth || width;
  const pieceHeight = (tileWidth && tags.first(TAG.tileHeight)) || page.rowsPerPiece;
  const planeCount = tags.first(TAG.planar) === 2 ? channels : 1;
  const rowBytes = Math.ceil((pieceWidth * bits * channels) / planeCount / 8);
  const count = Math.ceil(width / pieceWidth) * Math.ceil(height / pieceHeight);
  const fullBytes = count * pieceHeight * rowBytes;
  if (!(fullBytes > 0) || page.pieces.length < planeCount * count) throw damaged('a page of the TIFF lacks strips');
  checkLimit(workspace.limits, 'maxUnpacked', planeCount * fullBytes);

  const shape = { pieceWidth, pieceHeight, rowBytes };
  const rows = tileWidth ? count * pieceHeight : height;
  const type = SEVEN_ZIP_TYPES[page.compression];
  const planes: Buffer[] = [];
  for (let index = 0; index < planeCount; index++) {
    const pieces = page.pieces.slice(index * count, (index + 1) * count);
    const plane = await (type
      ? throughSevenZip(type, pieces, fullBytes, workspace)
      : throughSharp(page, pieces, shape, rows));
    if (plane.length < rows * rowBytes) throw damaged('a page of the TIFF is cut off');
    planes.push(plane);
  }
  return { planes, ...shape };
}

/** The same page with Deflate, for the compressions that sharp lacks. */
export async function withDeflate(page: TiffPage, workspace: Workspace): Promise<TiffPage> {
  const { planes, pieceHeight, rowBytes } = await readPlanes(page, workspace);
  const size = pieceHeight * rowBytes;
  const pieces = planes.flatMap((plane) =>
    Array.from({ length: Math.ceil(plane.length / size) }, (_, at) =>
      deflateSync(plane.subarray(at * size, (at + 1) * size), { level: 1 }),
    ),
  );
  const kept: TagValues = new Map(KEPT_TAGS.map((tag) => [tag, page.tags.all(tag)]));
  for (const [tag, values] of kept) if (values.length === 0) kept.delete(tag);
  const file = writeTiff(kept.set(TAG.compression, [COMPRESSION.deflate]), pieces, isLittleEndian(page));
  const [tags] = readTags(file);
  if (!tags) throw new Error('The rewritten TIFF has no page');
  return readPage(file, tags);
}
