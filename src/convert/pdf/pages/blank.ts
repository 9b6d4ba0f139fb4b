// Tells whether a scanned page has nothing on it. Ink is whatever is clearly darker than the paper, and it is cut into
// connected marks. A page is blank only if every mark is a speck, a punch hole or the shadow of an edge.
import type { RenderedPage } from '../render/renderer.ts';

/** Fine enough for a pencil's line. */
export const BLANK_DPI = 150;
const MM = BLANK_DPI / 25.4;
// Of 255. Print that shows through the sheet differs less, and pale pencil more.
const INK_CONTRAST = 32;
// A darker page is a picture of something, and no sheet of paper.
const DARKEST_PAPER = 150;
// The smallest digit is higher.
const LARGEST_SPECK = 1.3 * MM;
// A faint stroke falls apart into specks, which then lie much closer together than dust does.
const CROWD = { side: 10 * MM, specks: 5 };
const HOLE = { least: 4 * MM, most: 9 * MM, fromEdge: 25 * MM };
const SHADOW = { fromEdge: 5 * MM, leastLength: 30 * MM };

interface Mark {
  /** Its pixels. */
  points: [x: number, y: number][];
  x: number;
  y: number;
  width: number;
  height: number;
}

/** Each pixel's darkest channel, so that yellow counts as ink. */
function shadesOf({ data, channels }: RenderedPage): Uint8Array {
  const shades = new Uint8Array(data.length / channels).fill(255);
  for (let at = 0; at < data.length; at++) {
    const pixel = Math.floor(at / channels);
    shades[pixel] = Math.min(shades[pixel] ?? 255, data[at] ?? 255);
  }
  return shades;
}

function median(shades: Uint8Array): number {
  const counts = new Uint32Array(256);
  for (const shade of shades) counts[shade] = (counts[shade] ?? 0) + 1;
  let seen = 0;
  for (const [shade, count] of counts.entries()) {
    seen += count;
    if (seen >= shades.length / 2) return shade;
  }
  return 255;
}

/** Wipes each mark from `shades` as it is found. */
function* marksIn(shades: Uint8Array, width: number, inkBelow: number): Iterable<Mark> {
  const isInk = (x: number, y: number): boolean => x >= 0 && x < width && (shades[y * width + x] ?? 255) < inkBelow;
  for (let start = 0; start < shades.length; start++) {
    if ((shades[start] ?? 255) >= inkBelow) continue;
    const points: Mark['points'] = [[start % width, Math.floor(start / width)]];
    const box = { left: Infinity, top: Infinity, right: 0, bottom: 0 };
    shades[start] = 255;
    for (const [x, y] of points) {
      box.left = Math.min(box.left, x);
      box.right = Math.max(box.right, x);
      box.top = Math.min(box.top, y);
      box.bottom = Math.max(box.bottom, y);
      for (let beside = 0; beside < 9; beside++) {
        const nextX = x + (beside % 3) - 1;
        const nextY = y + Math.floor(beside / 3) - 1;
        if (!isInk(nextX, nextY)) continue;
        shades[nextY * width + nextX] = 255;
        points.push([nextX, nextY]);
      }
    }
    const centre = { x: (box.left + box.right) / 2, y: (box.top + box.bottom) / 2 };
    yield { points, ...centre, width: box.right - box.left + 1, height: box.bottom - box.top + 1 };
  }
}

function fromEdge(x: number, y: number, page: RenderedPage): number {
  return Math.min(x, y, page.width - 1 - x, page.height - 1 - y);
}

function isShadow({ points, width, height }: Mark, page: RenderedPage): boolean {
  const isLong = Math.max(width, height) >= SHADOW.leastLength;
  return isLong && points.every(([x, y]) => fromEdge(x, y, page) < SHADOW.fromEdge);
}

/** A hole scans as a disc before a dark lid, and as a ring before a white one. */
function holeShape(mark: Mark, page: RenderedPage): 'disc' | 'ring' | undefined {
  const { points, width, height } = mark;
  const radius = (width + height) / 4;
  const isRound = Math.abs(width - height) < radius / 3;
  const fits = 2 * radius >= HOLE.least && 2 * radius <= HOLE.most && fromEdge(mark.x, mark.y, page) < HOLE.fromEdge;
  if (!isRound || !fits) return undefined;
  const distances = points.map(([x, y]) => Math.hypot(x - mark.x, y - mark.y) / radius);
  if (distances.some((distance) => distance > 1.15)) return undefined;
  if (points.length > 0.85 * Math.PI * radius ** 2) return 'disc';
  return distances.every((distance) => distance > 0.7) ? 'ring' : undefined;
}

export function isBlank(page: RenderedPage): boolean {
  const shades = shadesOf(page);
  const paper = median(shades);
  if (paper < DARKEST_PAPER) return false;
  const specksByArea = new Map<string, number>();
  let rings = 0;
  for (const mark of marksIn(shades, page.width, paper - INK_CONTRAST)) {
    if (Math.max(mark.width, mark.height) <= LARGEST_SPECK) {
      if (fromEdge(mark.x, mark.y, page) < SHADOW.fromEdge) continue;
      const area = `${Math.floor(mark.x / CROWD.side)} ${Math.floor(mark.y / CROWD.side)}`;
      const specks = (specksByArea.get(area) ?? 0) + 1;
      if (specks >= CROWD.specks) return false;
      specksByArea.set(area, specks);
    } else if (!isShadow(mark, page)) {
      const hole = holeShape(mark, page);
      if (!hole) return false;
      if (hole === 'ring') rings++;
    }
  }
  // Holes come at least in pairs. One ring may be a letter.
  return rings !== 1;
}
