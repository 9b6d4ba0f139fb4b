import type { Area } from '../../convert/pdf/pages/area.ts';

export interface Size {
  width: number;
  height: number;
}

export interface Point {
  x: number;
  y: number;
}

/** Turns an area that is given in shares of its page, along with the page. */
function turned(area: Area, degrees: number): Area {
  if (degrees % 360 === 0) return area;
  const { x, y, width, height } = area;
  return turned({ x: 1 - y - height, y: x, width: height, height: width }, degrees - 90);
}

function scaled({ x, y, width, height }: Area, across: number, down: number): Area {
  return { x: x * across, y: y * down, width: width * across, height: height * down };
}

export function clamped(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(most, value));
}

/** From points of the source page to shares of the page as it is shown. */
export function shownArea(area: Area, page: Size, rotation: number): Area {
  return turned(scaled(area, 1 / page.width, 1 / page.height), rotation);
}

/** The way back, to a hundredth of a point. */
export function storedArea(shown: Area, page: Size, rotation: number): Area {
  const { x, y, width, height } = scaled(turned(shown, 360 - rotation), page.width, page.height);
  const rounded = (points: number): number => Math.max(0, Math.round(points * 100) / 100);
  return { x: rounded(x), y: rounded(y), width: rounded(width), height: rounded(height) };
}

export function between(a: Point, b: Point): Area {
  return { x: Math.min(a.x, b.x), y: Math.min(a.y, b.y), width: Math.abs(a.x - b.x), height: Math.abs(a.y - b.y) };
}

export function styleOf({ x, y, width, height }: Area): Record<string, string> {
  return { left: `${100 * x}%`, top: `${100 * y}%`, width: `${100 * width}%`, height: `${100 * height}%` };
}
