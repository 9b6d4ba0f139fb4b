import { overlap, transformBox, transformPoint, type Box, type Matrix } from '../pages/geometry.ts';
import type { Line } from '../pages/text-layer.ts';
import type { Character } from '../render/characters.ts';
import type { RenderedPage } from '../render/renderer.ts';
import { around, touches, wholePixels } from './boxes.ts';
import { showsInk } from './pixels.ts';

// A font's size, as a share of the height of its characters' cells.
const FONT_SHARE = 0.75;
const LONGEST_LIGATURE = 3;

/** A page's picture before anything is blacked out, the way into its pixels, and the areas in those. */
export interface Canvas {
  picture: RenderedPage;
  matrix: Matrix;
  areas: Box[];
}

/** The quarter turn, counter-clockwise, that is nearest to a direction in user space. */
function angleOf([a, b, c, d]: Matrix, direction: [number, number]): number {
  const [x, y] = transformPoint([a, b, c, d, 0, 0], ...direction);
  return (90 * Math.round(Math.atan2(-y, x) / (Math.PI / 2)) + 360) % 360;
}

/** Only what touches no area, is on the page, and lies where the picture shows something. */
function mayStay({ text, ink, cell, invisible }: Character, { picture, matrix, areas }: Canvas): boolean {
  if (/[\s\p{Cc}\ufffe\uffff]/u.test(text)) return false;
  // The glyphs of an OCR layer say little about where the scanned letters are.
  const box = transformBox(matrix, invisible || !overlap(ink, ink) ? around(ink, cell) : ink);
  const x = (box[0] + box[2]) / 2;
  const y = (box[1] + box[3]) / 2;
  if (touches(box, areas) || !(x > 0 && y > 0 && x < picture.width && y < picture.height)) return false;
  const margin = invisible ? Math.min(box[2] - box[0], box[3] - box[1]) : 1;
  return showsInk(picture, wholePixels(box, margin, picture));
}

/** A glyph may stand for a whole phrase, of which other glyphs show the rest. These might reach into an area. */
function overreaching(characters: Character[], { matrix, areas }: Canvas): Set<Character> {
  const glyphs = new Map<string, Character[]>();
  for (const character of characters) {
    const place = character.origin.join();
    if (!glyphs.get(place)?.push(character)) glyphs.set(place, [character]);
  }
  const reaches = ({ cell, direction }: Character, count: number): boolean => {
    const [left, top, right, bottom] = transformBox(matrix, cell);
    const reach = count * Math.max(right - left, bottom - top);
    const [across, down] = angleOf(matrix, direction) % 180 ? [0, reach] : [reach, 0];
    return touches([left - across, top - down, right + across, bottom + down], areas);
  };
  const phrases = [...glyphs.values()].filter(({ length }) => length > LONGEST_LIGATURE);
  return new Set(phrases.flatMap((phrase) => phrase.filter((character) => reaches(character, phrase.length))));
}

function lineOf(text: string, box: Box, angle: number, baseline: number): Line {
  const size = FONT_SHARE * (angle % 180 ? box[2] - box[0] : box[3] - box[1]);
  return { box, angle, size, baseline: [0, baseline - box[3]], words: [{ box, text }] };
}

/** The words that stay searchable, each as a line of its own. */
export function wordsOf(characters: Character[], canvas: Canvas): Line[] {
  const words: { text: string; box: Box; first: Character }[] = [];
  const barred = overreaching(characters, canvas);
  let last: Box | undefined;
  for (const character of characters) {
    if (barred.has(character) || !mayStay(character, canvas)) {
      last = undefined;
      continue;
    }
    const box = transformBox(canvas.matrix, character.cell);
    const reach = Math.max(box[2] - box[0], box[3] - box[1]) / 2;
    const word = words.at(-1);
    if (word && last && touches([box[0] - reach, box[1] - reach, box[2] + reach, box[3] + reach], [last])) {
      Object.assign(word, { text: word.text + character.text, box: around(word.box, box) });
    } else words.push({ text: character.text, box, first: character });
    last = box;
  }
  return words.map(({ text, box, first }) =>
    lineOf(text, box, angleOf(canvas.matrix, first.direction), transformPoint(canvas.matrix, ...first.origin)[1]),
  );
}

/** The text of a field or a text box, spread over its rectangle. */
export function linesIn(text: string, rectangle: Box, { matrix }: Canvas): Line[] {
  const [left, top, right, bottom] = transformBox(matrix, rectangle);
  const rows = text.split(/[\r\n]+/).filter((row) => row.trim());
  const height = (bottom - top) / rows.length;
  return rows.map((row, index) => {
    const size = Math.min(height, (2 * (right - left)) / row.length);
    const y = top + index * height;
    return lineOf(row, [left, y, left + (size * row.length) / 2, y + size], 0, y + 0.8 * size);
  });
}
