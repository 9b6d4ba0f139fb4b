// Turns a line of text into glyphs: bidi-js finds the directions (UAX 9), and HarfBuzz shapes each run of one font
// and direction. A line in scripts that need no shaping skips both, and so gets no kerning or ligatures.
import bidiFactory from 'bidi-js';
import * as harfbuzz from 'harfbuzzjs';
import { fontFor, type Font, type FontChoice } from './fonts.ts';

/**
 * What the PDF gets as one glyph: a character, or a cluster such as a syllable with all its marks in place.
 * Each stands for its own text, so that copying gives back the original characters in any viewer.
 */
export interface Glyph {
  /** Equal for glyphs of a font that look and read alike. */
  key: string;
  text: string;
  font: Font;
  /** As a share of the font size. */
  width: number;
  /** Outlines of the font and their places, in its units. Number 0 is the box for a missing character. */
  outlines: { id: number; x: number; y: number }[];
  /** Odd for right-to-left. */
  level: number;
}

export interface Shaped {
  /** In reading order. */
  glyphs: Glyph[];
  rightToLeft: boolean;
}

interface Run {
  start: number;
  end: number;
  font: Font;
  level: number;
}

// Latin, Greek, Cyrillic, punctuation, box drawing and East Asian text: one glyph a character, whatever stands beside it.
const NEEDS_SHAPING =
  /[^ -\u02ff\u0370-\u0482\u048a-\u052f\u1e00-\u1fff\u2010-\u2027\u2030-\u205e\u20a0-\u20bf\u2100-\u25ff\u3000-\u3029\u3041-\u3096\u30a0-\u9fff\uac00-\ud7a3\uff01-\uff9f]/;
const CHARACTER =
  /\p{RI}{2}|.(?:\u200d\p{Extended_Pictographic}|[\p{M}\p{Emoji_Modifier}\u{e0020}-\u{e007f}]|\u200c|\u200d){0,30}/gsu;
// More than the characters of any one language; bounds the memory that odd input can take.
const REMEMBERED = 20_000;

// The package's types describe an ES module, but Node loads its CommonJS build.
const bidi = (bidiFactory as unknown as typeof bidiFactory.default)();
const buffer = new harfbuzz.Buffer();

export function needsShaping(line: string): boolean {
  return NEEDS_SHAPING.test(line);
}

/** Turns text into glyphs in one style. */
export class Shaper {
  static readonly #shared = new Map<string, Shaper>();
  readonly #choice: FontChoice;
  readonly #simple: (Glyph | undefined)[] = [];
  readonly #fonts = new Map<string, Font>();

  private constructor(choice: FontChoice) {
    this.#choice = choice;
  }

  static for({ bold = false, mono = false, region = 'SC' }: FontChoice): Shaper {
    const key = `${bold} ${mono} ${region}`;
    const shaper = Shaper.#shared.get(key) ?? new Shaper({ bold, mono, region });
    Shaper.#shared.set(key, shaper);
    return shaper;
  }

  /** `line` holds no line ends, tabs or other control characters. */
  shape(line: string): Shaped {
    if (!needsShaping(line)) {
      const glyphs: Glyph[] = [];
      for (let at = 0; at < line.length; at++) {
        const code = line.charCodeAt(at);
        this.#simple[code] ??= this.#simpleGlyph(line.charAt(at));
        glyphs.push(this.#simple[code]);
      }
      return { glyphs, rightToLeft: false };
    }
    // Emoji have no direction, but their surrogates would count as left-to-right.
    const { levels, paragraphs } = bidi.getEmbeddingLevels(line.replace(/[\u{1f000}-\u{1faff}]/gu, '!!'));
    const glyphs = this.#runs(line, levels).flatMap((run) => shapeRun(line, run));
    return { glyphs, rightToLeft: paragraphs[0]?.level === 1 };
  }

  #simpleGlyph(text: string): Glyph {
    const font = fontFor(text, this.#choice);
    // A soft hyphen shows only at a break.
    if (text === '\xad') return { key: text, text, font, width: 0, outlines: [], level: 0 };
    const id = font.shaper.nominalGlyph(text.charCodeAt(0)) ?? 0;
    const width = font.shaper.glyphHAdvance(id) / font.unitsPerEm;
    return { key: text, text, font, width, outlines: [{ id, x: 0, y: 0 }], level: 0 };
  }

  #runs(line: string, levels: Uint8Array): Run[] {
    if (this.#fonts.size > REMEMBERED) this.#fonts.clear();
    const runs: Run[] = [];
    for (const { 0: character, index: start } of line.matchAll(CHARACTER)) {
      const font = this.#fonts.get(character) ?? fontFor(character, this.#choice);
      this.#fonts.set(character, font);
      const level = levels[start] ?? 0;
      const end = start + character.length;
      const last = runs.at(-1);
      if (last?.font === font && last.level === level) last.end = end;
      else runs.push({ start, end, font, level });
    }
    return runs;
  }
}

/** Extractors turn right-to-left text round character by character, so there each character needs its own glyph. */
function perCharacter(glyph: Glyph): Glyph[] {
  const characters = [...glyph.text];
  if (glyph.level % 2 === 0 || characters.length === 1 || /\p{Emoji}/u.test(glyph.text)) return [glyph];
  const units = Math.round((glyph.width * glyph.font.unitsPerEm) / characters.length);
  return characters.map((text, at) => ({
    ...glyph,
    key: `${glyph.key} ${at}`,
    text,
    width: units / glyph.font.unitsPerEm,
    outlines: at === characters.length - 1 ? glyph.outlines : [],
  }));
}

function shapeRun(line: string, { start, end, font, level }: Run): Glyph[] {
  // The neighbours decide how Arabic letters join, also across a change of font.
  const before = line.slice(Math.max(0, start - 1), start);
  const text = line.slice(start, end);
  buffer.reset();
  buffer.addText(before + text + line.charAt(end), before.length, text.length);
  buffer.setDirection(level % 2 ? harfbuzz.Direction.RTL : harfbuzz.Direction.LTR);
  buffer.guessSegmentProperties();
  harfbuzz.shape(font.shaper, buffer);

  const clusters = new Map<number, { advance: number; outlines: Glyph['outlines'] }>();
  const positions = buffer.getGlyphPositions();
  for (const [at, { codepoint: id, cluster: offset }] of buffer.getGlyphInfos().entries()) {
    const { xAdvance = 0, xOffset = 0, yOffset = 0 } = positions[at] ?? {};
    const cluster = clusters.get(offset - before.length) ?? { advance: 0, outlines: [] };
    clusters.set(offset - before.length, cluster);
    cluster.outlines.push({ id, x: cluster.advance + xOffset, y: yOffset });
    cluster.advance += xAdvance;
  }
  return [...clusters]
    .sort(([a], [b]) => a - b)
    .flatMap(([offset, { advance, outlines }], at, all) => {
      const own = text.slice(offset, all[at + 1]?.[0]);
      const key = `${own} ${advance} ${outlines.map(({ id, x, y }) => `${id},${x},${y}`).join(' ')}`;
      return perCharacter({ key, text: own, font, width: Math.max(0, advance) / font.unitsPerEm, outlines, level });
    });
}
