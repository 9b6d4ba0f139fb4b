// Makes the TrueType program of a stand-in: borrowed outlines, with the widths that the PDF's font declares.
import type { Font } from '../../typeset/fonts.ts';
import { glyphRecord, words, type GlyphRecord } from '../../typeset/outlines.ts';
import { trueTypeFile } from '../../typeset/truetype.ts';
import { fontFile, TrueType } from '../truetype.ts';

export interface Borrowed {
  /** Missing for a glyph that draws nothing. */
  outline?: { font: Font; id: number } | undefined;
  /** In thousandths of the font's size. */
  width: number;
}

const UNITS_PER_EM = 2048;
// A letter is widened only so far. The rest of its room is left free on both sides.
const MOST_STRETCH = 1.15;
const SYMBOL_CODES = 0xf000;

/** `fitted` makes the outline as wide as the glyph, so that letters neither touch nor fall apart. */
function recordOf({ outline, width }: Borrowed, fitted: boolean, blank: Font): GlyphRecord {
  const { font, id } = outline ?? { font: blank, id: 0 };
  const scale = UNITS_PER_EM / font.unitsPerEm;
  const [own, wanted] = [font.shaper.glyphHAdvance(id) * scale, (width * UNITS_PER_EM) / 1000];
  const fits = fitted && own > 0 && wanted > 0;
  const stretch = fits ? Math.min(wanted / own, MOST_STRETCH) : 1;
  const shift = fits ? (wanted - own * stretch) / 2 : 0;
  const glyphToJson: Font['shaper']['glyphToJson'] = (glyph) =>
    font.shaper.glyphToJson(glyph).map(({ type, values }) => ({
      type,
      values: values.map((value, at) => (at % 2 ? value * scale : value * scale * stretch + shift)),
    }));
  const scaled = { name: font.name, unitsPerEm: UNITS_PER_EM, shaper: { glyphToJson } as Font['shaper'] };
  const outlines = outline ? [{ id, x: 0, y: 0 }] : [];
  return glyphRecord({ key: '', text: '', font: scaled, width: width / 1000, outlines, level: 0 });
}

/** The glyphs are numbered from 1, in their order. */
export function programOf(glyphs: Borrowed[], face: Font, fitted: boolean): Buffer {
  const records = [{ width: 0 }, ...glyphs].map((glyph) => recordOf(glyph, fitted, face));
  return trueTypeFile(records, UNITS_PER_EM);
}

/** Adds the one character map of a symbolic font, in format 4, and the name that some readers insist on. */
export function withCodes(program: Buffer, glyphOfCode: number[], name: string): Buffer {
  const lastCodes = [SYMBOL_CODES + glyphOfCode.length - 1, 0xffff];
  const segments = [...lastCodes, 0, ...[SYMBOL_CODES, 0xffff], ...[0, 1], ...[4, 0], ...glyphOfCode];
  const header = { format: 4, length: 14 + 2 * segments.length, language: 0, listBytes: 4, search: [4, 1, 0] };
  const directory = { version: 0, count: 1, platform: 3, encoding: 0, offset: [0, 12] };
  const cmap = words([...Object.values(directory), ...Object.values(header), ...segments].flat());
  const text = Buffer.from(name, 'utf16le').swap16();
  const record = { platform: 3, encoding: 1, language: 0x409, postScriptName: 6, length: text.length, offset: 0 };
  const names = Buffer.concat([words([0, 1, 18, ...Object.values(record)]), text]);
  return fontFile(new Map([...new TrueType(program).tables, ['cmap', cmap], ['name', names]]));
}
