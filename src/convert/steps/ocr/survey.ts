// A quick look at a small copy of a page: how its paper is lit, where its ink is, and how its lines lean.
// The paper is what remains when thin dark strokes are filled in (a morphological closing). The lean is the angle at
// which the ink's projection has the sharpest steps. Perspective and curved lines are left out.
import type { GreyPicture } from '../../engines/tesseract.ts';

// The longer side of the small copy: A4 at 100 dpi.
const SMALL_SIDE = 1200;
// The paper's brightness is kept for squares of this many small pixels, a millimetre on A4.
const CELL = 4;
// Strokes of up to twice this many cells are told from shadows.
const STROKE_REACH = 2;
// Ink, and paper in the shade, are darker than this share of the paper around them and of the brightest paper.
const [INK, SHADE] = [0.75, 0.72];
const WHITE = 235;
/** In the dark, noise would pass for ink. */
export const DARKEST_PAPER = 40;
// Less ink than this share of the page is dust. A word of ten letters on A4 has about as much.
const DUST = 0.0002;
const MOST_POINTS = 12_000;
const MOST_LEAN = 40;

export type Grid = Pick<GreyPicture, 'width' | 'height'> & { data: Uint8Array };

interface Points {
  xs: number[];
  ys: number[];
}

export interface Survey {
  /** The brightness of the paper without its ink, for squares of `cellSize` pixels. */
  paper: Grid;
  cellSize: number;
  /** The brightness of the best lit paper. */
  brightest: number;
  hasInk: boolean;
  /** The ink falls into lines, as print does and a photo does not. */
  hasLines: boolean;
  /** Nearly all of the paper is white, as on a scan. */
  isWhite: boolean;
  /** A good part of the ink lies on darker paper. */
  isShaded: boolean;
  /** The degrees clockwise by which the lines are off the nearest edge of the page. */
  lean: number;
}

function shrink({ width, height, data }: Grid, step: number): Grid {
  const small = { width: Math.floor(width / step), height: Math.floor(height / step) };
  const pixels = new Uint8Array(small.width * small.height);
  // Two pixels of a square calm its noise, at a fraction of the cost of all.
  const second = (step >> 1) * (width + 1);
  for (let y = 0, to = 0; y < small.height; y++) {
    for (let x = 0, from = y * step * width; x < small.width; x++, from += step) {
      pixels[to++] = ((data[from] ?? 0) + (data[from + second] ?? 0)) >> 1;
    }
  }
  return { ...small, data: pixels };
}

function brightestOfCells({ width, height, data }: Grid): Grid {
  const cells = { width: Math.ceil(width / CELL), height: Math.ceil(height / CELL) };
  const levels = new Uint8Array(cells.width * cells.height);
  for (let y = 0; y < height; y++) {
    const row = Math.floor(y / CELL) * cells.width;
    for (let x = 0; x < width; x++) {
      const cell = row + Math.floor(x / CELL);
      levels[cell] = Math.max(levels[cell] ?? 0, data[y * width + x] ?? 0);
    }
  }
  return { ...cells, data: levels };
}

/** Gives each cell the brightest or the darkest value of those within reach. */
function spread(grid: Grid, reach: number, winner: 'brightest' | 'darkest'): Grid {
  const sign = winner === 'brightest' ? 1 : -1;
  // Along the rows, and written as columns: done twice, that covers both directions.
  const pass = ({ width, height, data }: Grid): Grid => {
    const result = new Uint8Array(data.length);
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        let best = -255;
        for (let at = Math.max(0, x - reach); at <= Math.min(width - 1, x + reach); at++) {
          best = Math.max(best, sign * (data[y * width + at] ?? 0));
        }
        result[x * height + y] = sign * best;
      }
    }
    return { width: height, height: width, data: result };
  };
  return pass(pass(grid));
}

function findInk({ width, height, data }: Grid, paper: Grid, shade: number): Points & { shaded: number } {
  // Against the darker side, so that the edge of a sheet or of a shadow is no ink.
  const around = spread(paper, 1, 'darkest');
  const ink = { xs: [] as number[], ys: [] as number[], shaded: 0 };
  for (let y = 0; y < height; y++) {
    const row = Math.floor(y / CELL) * around.width;
    for (let x = 0; x < width; x++) {
      const level = around.data[row + Math.floor(x / CELL)] ?? 0;
      if (level < DARKEST_PAPER || (data[y * width + x] ?? 0) >= INK * level) continue;
      ink.xs.push(x);
      ink.ys.push(y);
      if (level < shade) ink.shaded++;
    }
  }
  return ink;
}

/** How sharply the points fall into lines that lean by these degrees. */
function sharpness({ xs, ys }: Points, degrees: number): number {
  const [sin, cos] = [Math.sin((degrees * Math.PI) / 180), Math.cos((degrees * Math.PI) / 180)];
  // Bands of two pixels, from twice the longer side below zero to as much above.
  const bands = new Int32Array(2 * SMALL_SIDE);
  const stride = Math.ceil(xs.length / MOST_POINTS);
  for (let at = 0; at < xs.length; at += stride) {
    const band = ((ys[at] ?? 0) * cos - (xs[at] ?? 0) * sin + 2 * SMALL_SIDE + 0.5) >> 1;
    bands[band] = (bands[band] ?? 0) + 1;
  }
  let sum = 0;
  for (let at = 1; at < bands.length; at++) sum += ((bands[at] ?? 0) - (bands[at - 1] ?? 0)) ** 2;
  return sum;
}

function linesOf(ink: Points): Pick<Survey, 'hasLines' | 'lean'> {
  const around = (middle: number, steps: number, step: number): number[] =>
    Array.from({ length: 2 * steps + 1 }, (_, at) => middle + (at - steps) * step);
  const sharpest = (angles: number[]): number => {
    const scores = angles.map((angle) => sharpness(ink, angle));
    return angles[scores.indexOf(Math.max(...scores))] ?? 0;
  };
  const rough = sharpest([...around(0, MOST_LEAN, 1), ...around(90, MOST_LEAN, 1)]);
  const angle = sharpest(around(rough, 7, 0.1));
  // Ink without lines has a best angle too, but not by much.
  const beats = (others: number[], times: number): boolean =>
    others.every((other) => sharpness(ink, angle) > times * sharpness(ink, other));
  const hasLines = beats([angle - 20, angle + 20], 3);
  return { hasLines, lean: hasLines && beats([0, 90], 1.2) ? angle - 90 * Math.round(angle / 90) : 0 };
}

export function surveyOf(picture: Grid): Survey {
  const step = Math.ceil(Math.max(picture.width, picture.height) / SMALL_SIDE);
  const small = shrink(picture, step);
  const paper = spread(spread(brightestOfCells(small), STROKE_REACH, 'brightest'), STROKE_REACH, 'darkest');
  const levels = paper.data.toSorted();
  const levelAt = (share: number): number => levels[Math.floor(share * levels.length)] ?? 255;
  const brightest = levelAt(0.95);
  const ink = findInk(small, paper, SHADE * brightest);
  const hasInk = ink.xs.length > DUST * small.data.length;
  return {
    paper,
    cellSize: step * CELL,
    brightest,
    hasInk,
    isWhite: levelAt(0.2) >= WHITE,
    isShaded: hasInk && ink.shaded > 0.05 * ink.xs.length,
    ...(hasInk ? linesOf(ink) : { hasLines: false, lean: 0 }),
  };
}
