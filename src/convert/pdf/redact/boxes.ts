import type { Area } from '../pages/area.ts';
import { compose, invert, transformBox, type Box, type Matrix, type View } from '../pages/geometry.ts';

/** Unlike `overlap`, it holds for a box without width or height too. */
export function touches(box: Box, others: Box[]): boolean {
  return others.some(
    (other) => !(box[0] >= other[2] || box[2] <= other[0] || box[1] >= other[3] || box[3] <= other[1]),
  );
}

export function around(a: Box, b: Box): Box {
  return [Math.min(a[0], b[0]), Math.min(a[1], b[1]), Math.max(a[2], b[2]), Math.max(a[3], b[3])];
}

export function inUserSpace({ x, y, width, height }: Area, view: View): Box {
  return transformBox(compose([1, 0, 0, -1, 0, view.height], view.matrix), [x, y, x + width, y + height]);
}

/** From user space to the pixels of the displayed page, counted from the top left. */
export function toPixels(view: View, { width, height }: { width: number; height: number }): Matrix {
  return compose(invert(view.matrix), [width / view.width, 0, 0, -height / view.height, 0, height]);
}

/** The whole pixels that a box touches, and a margin, as far as the picture goes. */
export function wholePixels(box: Box, margin: number, { width, height }: { width: number; height: number }): Box {
  const within = (value: number, most: number): number => Math.min(Math.max(value, 0), most);
  return [
    within(Math.floor(box[0] - margin), width),
    within(Math.floor(box[1] - margin), height),
    within(Math.ceil(box[2] + margin), width),
    within(Math.ceil(box[3] + margin), height),
  ];
}
