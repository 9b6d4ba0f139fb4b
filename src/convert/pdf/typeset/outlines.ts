// Turns a glyph's outlines into a simple glyph of the `glyf` table (OpenType specification).
// It writes no hints and no composite glyphs, and does not compress flags or coordinates.
import type { Font } from './fonts.ts';
import type { Glyph } from './shape.ts';

type Point = [x: number, y: number, onCurve: boolean];

/** A glyph as TrueType stores it. */
export interface GlyphRecord {
  bytes: Buffer;
  advance: number;
  left: number;
  points: number;
  contours: number;
}

// TrueType has no cubic curves. In this many quadratic pieces, the error is below the font's own grid.
const PIECES = 3;

/** The control points of the pieces. TrueType puts the points on the curve halfway between them. */
function quadraticControls(from: number, [first = 0, second = 0, to = 0]: (number | undefined)[]): number[] {
  const at = (t: number): number =>
    (1 - t) ** 3 * from + 3 * (1 - t) ** 2 * t * first + 3 * (1 - t) * t ** 2 * second + t ** 3 * to;
  return Array.from(
    { length: PIECES },
    (_, n) => 2 * at((n + 0.5) / PIECES) - (at(n / PIECES) + at((n + 1) / PIECES)) / 2,
  );
}

function contoursOf(font: Font, id: number): Point[][] {
  const contours: Point[][] = [];
  for (const { type, values } of font.shaper.glyphToJson(id)) {
    if (type === 'M') contours.push([]);
    const contour = contours.at(-1);
    if (!contour || type === 'Z') continue;
    if (type === 'Q') contour.push([values[0] ?? 0, values[1] ?? 0, false]);
    if (type === 'C') {
      const [x = 0, y = 0] = contour.at(-1) ?? [];
      const ys = quadraticControls(y, [values[1], values[3], values[5]]);
      const xs = quadraticControls(x, [values[0], values[2], values[4]]);
      contour.push(...xs.map((controlX, n): Point => [controlX, ys[n] ?? 0, false]));
    }
    contour.push([values.at(-2) ?? 0, values.at(-1) ?? 0, true]);
  }
  return contours;
}

/** Big-endian 16-bit numbers, signed or not. */
export function words(values: number[]): Buffer {
  return Buffer.from(Uint16Array.from(values).buffer).swap16();
}

function encode({ font, outlines, width }: Glyph): GlyphRecord {
  const contours = outlines.flatMap(({ id, x, y }) =>
    contoursOf(font, id).map((contour) =>
      contour.map(([px, py, on]): Point => [Math.round(px + x), Math.round(py + y), on]),
    ),
  );
  const points = contours.flat();
  const facts = { advance: Math.round(width * font.unitsPerEm), points: points.length, contours: contours.length };
  if (points.length === 0) return { ...facts, left: 0, bytes: Buffer.alloc(0) };
  const xs = points.map(([x]) => x);
  const ys = points.map(([, y]) => y);
  const steps = (values: number[]): number[] => values.map((value, at) => value - (values[at - 1] ?? 0));
  const left = Math.min(...xs);
  const ends: number[] = [];
  for (const { length } of contours) ends.push((ends.at(-1) ?? -1) + length);
  const instructionCount = 0;
  const bytes = Buffer.concat([
    words([contours.length, left, Math.min(...ys), Math.max(...xs), Math.max(...ys), ...ends, instructionCount]),
    Buffer.from(points.map(([, , onCurve]) => Number(onCurve))),
    words([...steps(xs), ...steps(ys)]),
    Buffer.alloc(points.length % 2),
  ]);
  return { ...facts, left, bytes };
}

const records = new WeakMap<Glyph, GlyphRecord>();

export function glyphRecord(glyph: Glyph): GlyphRecord {
  const record = records.get(glyph) ?? encode(glyph);
  records.set(glyph, record);
  return record;
}
