import { PDFArray, PDFNumber, type PDFObject, type PDFPage } from 'pdf-lib';
import { key, numberAt } from '../file/objects.ts';

/** As the operator `cm` takes it: x' = ax + cy + e, y' = bx + dy + f. */
export type Matrix = [a: number, b: number, c: number, d: number, e: number, f: number];
export type Box = [left: number, bottom: number, right: number, top: number];

/** A page as it is displayed. */
export interface View {
  /** In points. */
  width: number;
  height: number;
  /** From displayed points, with the origin at the bottom left, to the page's user space. */
  matrix: Matrix;
  /** What is shown of user space. */
  box: Box;
  /** Clockwise: 0, 90, 180 or 270. */
  rotation: number;
}

/** What viewers take for a page without a usable size. */
const LETTER: Box = [0, 0, 612, 792];

export function transformPoint([a, b, c, d, e, f]: Matrix, x: number, y: number): [x: number, y: number] {
  return [a * x + c * y + e, b * x + d * y + f];
}

/** The matrix that applies these, the first one first. */
export function compose(...matrices: Matrix[]): Matrix {
  return matrices.reduce(([a, b, c, d, e, f], next) => {
    const linear: Matrix = [next[0], next[1], next[2], next[3], 0, 0];
    return [...transformPoint(linear, a, b), ...transformPoint(linear, c, d), ...transformPoint(next, e, f)];
  });
}

export function invert([a, b, c, d, e, f]: Matrix): Matrix {
  const det = a * d - b * c;
  return [d / det, -b / det, -c / det, a / det, (c * f - d * e) / det, (b * e - a * f) / det];
}

export function translation(x: number, y: number): Matrix {
  return [1, 0, 0, 1, x, y];
}

/** Counter-clockwise, about the origin. */
export function turning(degrees: number): Matrix {
  const sin = Math.sin((degrees * Math.PI) / 180);
  const cos = Math.cos((degrees * Math.PI) / 180);
  return [cos, sin, -sin, cos, 0, 0];
}

/** The upright box around the transformed one. */
export function transformBox(matrix: Matrix, [left, bottom, right, top]: Box): Box {
  const corners = [left, right].flatMap((x) => [bottom, top].map((y) => transformPoint(matrix, x, y)));
  const xs = corners.map(([x]) => x);
  const ys = corners.map(([, y]) => y);
  return [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)];
}

/** The numbers in an array. Anything else has none. */
export function numbersOf(array: PDFObject | undefined): number[] {
  if (!(array instanceof PDFArray)) return [];
  const items = array.asArray().map((_, index) => array.lookup(index));
  return items.filter((item) => item instanceof PDFNumber).map((item) => item.asNumber());
}

/** A file may name any two opposite corners. */
export function boxOf(array: PDFObject | undefined): Box | undefined {
  const numbers = numbersOf(array);
  return numbers.length < 4 ? undefined : transformBox(translation(0, 0), numbers as Box);
}

/** Undefined if they share no area. */
export function overlap(a: Box, b: Box): Box | undefined {
  const box: Box = [Math.max(a[0], b[0]), Math.max(a[1], b[1]), Math.min(a[2], b[2]), Math.min(a[3], b[3])];
  return box[0] < box[2] && box[1] < box[3] ? box : undefined;
}

/** Takes the page's rotation, crop box and user unit into account. */
export function viewOf({ node }: PDFPage): View {
  const inherited = (name: string): PDFObject | undefined =>
    node.context.lookup(node.getInheritableAttribute(key(name)));
  const stated = boxOf(inherited('MediaBox')) ?? LETTER;
  const media = overlap(stated, stated) ?? LETTER;
  const box = overlap(media, boxOf(inherited('CropBox')) ?? media) ?? media;
  const rotate = inherited('Rotate');
  const degrees = rotate instanceof PDFNumber && rotate.asNumber() % 90 === 0 ? rotate.asNumber() : 0;
  const rotation = ((degrees % 360) + 360) % 360;
  const unit = Math.max(numberAt(node, 'UserUnit') ?? 1, 0) || 1;

  const [left, bottom, right, top] = box;
  const turned: Record<number, Matrix> = {
    90: [0, 1, -1, 0, right, bottom],
    180: [-1, 0, 0, -1, right, top],
    270: [0, -1, 1, 0, left, top],
  };
  const matrix = compose([1 / unit, 0, 0, 1 / unit, 0, 0], turned[rotation] ?? translation(left, bottom));
  const across = (right - left) * unit;
  const up = (top - bottom) * unit;
  return { width: rotation % 180 ? up : across, height: rotation % 180 ? across : up, matrix, box, rotation };
}
