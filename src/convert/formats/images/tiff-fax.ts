import { damaged } from '../../parts/faults.ts';
import type { Picture } from '../../pdf/pages/picture.ts';
import { closeRow, FaxReader, isClosed, whiteRow, type Row } from './fax-reader.ts';
import { FaxWriter } from './fax-writer.ts';
import { COMPRESSION, PHOTOMETRIC, type TiffPage } from './tiff-page.ts';
import { TAG } from './tiff-tags.ts';

export interface Fax {
  picture: Picture;
  badRows: number;
}

const LOW_BIT_FIRST = 2;
const REVERSED = Uint8Array.from({ length: 256 }, (_, byte) =>
  parseInt([...byte.toString(2).padStart(8, '0')].reverse().join(''), 2),
);

function stripsOf({ pieces, tags }: TiffPage): Uint8Array[] {
  if (tags.first(TAG.fillOrder) !== LOW_BIT_FIRST) return pieces;
  return pieces.map((piece) => {
    const strip = new Uint8Array(piece.length);
    for (let at = 0; at < strip.length; at++) strip[at] = REVERSED[piece[at] ?? 0] ?? 0;
    return strip;
  });
}

function isTwoDimensional({ tags }: TiffPage): boolean {
  return ((tags.first(TAG.group3Options) ?? 0) & 1) === 1;
}

function readRow(page: TiffPage, reader: FaxReader, row: Row, above: Row): boolean {
  if (page.compression === COMPRESSION.group4) return reader.readChanges(row, above);
  if (page.compression === COMPRESSION.huffman) {
    reader.position += -reader.position & 7;
    return reader.readRuns(row);
  }
  if (!reader.findLine()) return false;
  const start = reader.position;
  const sound = isTwoDimensional(page) && reader.bit() === 0 ? reader.readChanges(row, above) : reader.readRuns(row);
  // A bad row may have eaten into the code that starts the next.
  if (!sound) reader.position = start;
  return sound;
}

/**
 * Makes one Group 4 stream of all strips, since viewers show hairlines between pictures that only touch.
 * Of a Group 4 strip, only the first row is coded anew. Rows that cannot be read are left white.
 */
function join(page: TiffPage, strips: Uint8Array[]): { data: Uint8Array; badRows: number } {
  const { width, height, rowsPerPiece, compression } = page;
  const writer = new FaxWriter();
  const white = whiteRow(width);
  let [row, above] = [whiteRow(width), whiteRow(width)];
  let badRows = 0;
  for (let top = 0; top < height; top += rowsPerPiece) {
    const strip = strips[top / rowsPerPiece] ?? new Uint8Array();
    const reader = new FaxReader(strip, width);
    let sound = true;
    for (let y = 0; y < Math.min(rowsPerPiece, height - top); y++) {
      const start = reader.position;
      // Only Group 3 marks where the row after a bad one starts.
      sound = (sound || compression === COMPRESSION.group3) && readRow(page, reader, row, y === 0 ? white : above);
      if (!sound) {
        badRows++;
        closeRow(row, 0, width);
      }
      if (sound && y > 0 && compression === COMPRESSION.group4) writer.copy(strip, start, reader.position);
      else writer.writeRow(row, above, width);
      [row, above] = [above, row];
    }
  }
  return { data: writer.finish(), badRows };
}

export function faxPicture(page: TiffPage): Fax {
  const { width, height } = page;
  const strips = stripsOf(page);
  const [first] = strips;
  const whole = first && page.rowsPerPiece === height && page.compression === COMPRESSION.group4 && isClosed(first);
  const { data, badRows } = whole ? { data: first, badRows: 0 } : join(page, strips);
  if (badRows === height) throw damaged('a page of the TIFF has no readable row');
  const decodeParms = { K: -1, Columns: width, Rows: height };
  const inverted = page.photometric === PHOTOMETRIC.blackIsZero;
  const picture: Picture = {
    width,
    height,
    channels: 1,
    bits: 1,
    data,
    filter: 'CCITTFaxDecode',
    decodeParms,
    inverted,
  };
  return { picture, badRows };
}
