// Finds the pages that are nothing but one Group 4 picture, whose data a TIFF can take as it is.
// See ISO 32000-1, 7.4.6 (CCITTFaxDecode) and 8.9.5 (pictures). Any page that may show more is left to the renderer.
import { PDFBool, PDFDict, PDFName, PDFNumber, PDFRawStream, type PDFPage } from 'pdf-lib';
import { closeRow, FaxReader, isClosed, whiteRow } from '../../formats/images/fax-reader.ts';
import { FaxWriter } from '../../formats/images/fax-writer.ts';
import type { Limits } from '../../limits.ts';
import { dictAt, itemsAt, key, numberAt, textAt } from '../../pdf/file/objects.ts';
import { drawingOf, operationsOf } from '../../pdf/file/operations.ts';
import { filtersOf, valuesAt } from '../../pdf/file/walk.ts';
import { compose, invert, numbersOf, translation, viewOf, type Matrix } from '../../pdf/pages/geometry.ts';
import type { CodedPage } from './tiff-writer.ts';

const POINTS_PER_INCH = 72;
const DEFAULT_COLUMNS = 1728;
// In pixels. Writers round the size of a page, some to whole points.
const SLACK = 2;
// Tags, which draw nothing. Layers are marked in the same way, but by the name OC.
const MARKS = ['BMC', 'BDC', 'EMC'];
const CHANGES_LOOK = ['Mask', 'SMask', 'OC', 'Alternates', 'F'];

interface Placed {
  picture: PDFRawStream;
  /** From the picture's unit square to the page's user space. */
  matrix: Matrix;
}

function isTrue(dict: PDFDict, name: string): boolean {
  return dict.lookup(key(name)) === PDFBool.True;
}

function isGroup4(stream: unknown): stream is PDFRawStream {
  return stream instanceof PDFRawStream && filtersOf(stream.dict).join() === 'CCITTFaxDecode';
}

function lonePicture({ node }: PDFPage): Placed | undefined {
  const objects = dictAt(node.Resources(), 'XObject');
  // Spares all other pages the reading of their content.
  if (!objects?.keys().some((name) => isGroup4(objects.lookup(name)))) return undefined;
  if (itemsAt(node, 'Annots').length > 0) return undefined;
  const saved: Matrix[] = [];
  let matrix = translation(0, 0);
  let placed: Placed | undefined;
  for (const { operator, operands } of operationsOf(drawingOf(node), node.context)) {
    const [first] = operands;
    const numbers = operands.filter((operand) => operand instanceof PDFNumber).map((number) => number.asNumber());
    if (operator === 'q') saved.push(matrix);
    else if (operator === 'Q') matrix = saved.pop() ?? matrix;
    else if (operator === 'cm' && numbers.length === 6) matrix = compose(numbers as Matrix, matrix);
    else if (operator === 'Do' && first instanceof PDFName && !placed) {
      const picture = objects.lookup(first);
      if (!isGroup4(picture)) return undefined;
      placed = { picture, matrix };
    } else if (!MARKS.includes(operator) || first === key('OC')) return undefined;
  }
  return placed;
}

/** Whether it lies upright on all of the page, with a pixel for each pixel of the result. */
function fillsPage(page: PDFPage, matrix: Matrix, width: number, height: number, dpi: number): boolean {
  const view = viewOf(page);
  const scale = dpi / POINTS_PER_INCH;
  const found = [...compose(matrix, invert(view.matrix)), view.width, view.height].map((points) => points * scale);
  const wanted = [width, 0, 0, height, 0, 0, width, height];
  return wanted.every((pixels, index) => Math.abs(pixels - (found[index] ?? NaN)) <= SLACK);
}

/** Swaps black and white, run by run. Gives nothing for damaged data. */
function negative(data: Uint8Array, width: number, height: number): Uint8Array | undefined {
  const [reader, writer] = [new FaxReader(data, width), new FaxWriter()];
  let [read, readAbove] = [whiteRow(width), whiteRow(width)];
  let [row, above] = [whiteRow(width), whiteRow(width)];
  for (let y = 0; y < height; y++) {
    if (!reader.readChanges(read, readAbove)) return undefined;
    // A row starts white, so a change at its very start comes or goes.
    const startsBlack = read[0] === 0;
    const changes = read.subarray(startsBlack ? 1 : 0, read.indexOf(width));
    const offset = startsBlack ? 0 : 1;
    row[0] = 0;
    row.set(changes, offset);
    closeRow(row, offset + changes.length, width);
    writer.writeRow(row, above, width);
    [read, readAbove, row, above] = [readAbove, read, above, row];
  }
  return writer.finish();
}

function scanOn(page: PDFPage, dpi: number, limits: Limits): CodedPage | undefined {
  const placed = lonePicture(page);
  if (!placed) return undefined;
  const { dict, contents } = placed.picture;
  const [width = 0, height = 0] = [numberAt(dict, 'Width'), numberAt(dict, 'Height')];
  const isSized = [width, height].every((side) => Number.isInteger(side) && side > 0);
  if (!isSized || width * height > limits.maxPixels) return undefined;
  if (!fillsPage(page, placed.matrix, width, height, dpi)) return undefined;

  const isGrey = textAt(dict, 'ColorSpace') === 'DeviceGray' && numberAt(dict, 'BitsPerComponent') === 1;
  const isPicture = textAt(dict, 'Subtype') === 'Image' && (isGrey || isTrue(dict, 'ImageMask'));
  const range = numbersOf(dict.lookup(key('Decode'))).join() || '0,1';
  if (!isPicture || !['0,1', '1,0'].includes(range)) return undefined;
  if (CHANGES_LOOK.some((name) => dict.has(key(name)))) return undefined;

  const [coding] = valuesAt(dict, 'DecodeParms');
  if (!(coding instanceof PDFDict) || (numberAt(coding, 'K') ?? 0) >= 0) return undefined;
  const [columns, rows] = [numberAt(coding, 'Columns') ?? DEFAULT_COLUMNS, numberAt(coding, 'Rows') || height];
  if (columns !== width || rows !== height) return undefined;
  if (isTrue(coding, 'EncodedByteAlign') || isTrue(coding, 'EndOfLine') || !isClosed(contents)) return undefined;

  // A TIFF could say that it is a negative, but many readers of faxes do not look.
  const isNegative = isTrue(coding, 'BlackIs1') !== (range === '1,0');
  const pixels = isNegative ? negative(contents, width, height) : contents;
  return pixels && { width, height, channels: 1, pixels };
}

/** Gives nothing for a page that has to be rendered. */
export function copyScan(page: PDFPage, dpi: number, limits: Limits): CodedPage | undefined {
  try {
    return scanOn(page, dpi, limits);
  } catch {
    // PDFium reads much that is damaged, and reports the rest.
    return undefined;
  }
}
