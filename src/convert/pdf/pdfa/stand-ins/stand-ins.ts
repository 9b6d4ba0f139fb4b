// Gives a font that is not embedded the outlines of a similar one, as a viewer does each time it shows the page.
import type { PDFDict } from 'pdf-lib';
import { Font as Metrics } from 'pdf-lib/standard-fonts';
import { key, textAt } from '../../file/objects.ts';
import { fontFor, type Font } from '../../typeset/fonts.ts';
import { regionOf, type Region } from '../../typeset/system-fonts.ts';
import { characterMapOf, codesOf, textsOf } from '../character-maps.ts';
import { cidWidths, simpleWidths } from '../fonts.ts';
import { embedComposite, embedSimple } from './embed.ts';
import { baseEncodingOf, characterOf, CODES, differencesOf, namesIn } from './encodings.ts';
import { faceFor, standardFontFor, styleOf, type Style } from './faces.ts';
import type { Borrowed } from './program.ts';

// In other scripts a character does not tell its glyph, whose shape depends on its neighbours.
const ONE_GLYPH = /^[\p{sc=Latn}\p{sc=Grek}\p{sc=Cyrl}\p{sc=Hani}\p{sc=Hira}\p{sc=Kana}\p{sc=Hang}\p{sc=Zyyy}]$/u;

function outlineIn(font: Font, character: string): Borrowed['outline'] {
  const id = font.shaper.nominalGlyph(character.codePointAt(0) ?? 0);
  return id ? { font, id } : undefined;
}

function outlineOf(character: string, face: Font, { bold }: Style, region?: Region): Borrowed['outline'] {
  if (/\p{Co}/u.test(character)) return undefined;
  return outlineIn(face, character) ?? outlineIn(fontFor(character, { bold, region }), character);
}

/** A ligature is read as its letters. */
export function textOfName(name: string | undefined): string | undefined {
  return characterOf(name ?? '')?.replace(/[\ufb00-\ufb06]/, (ligature) => ligature.normalize('NFKC'));
}

/** Leaves the font as it is if a character that it shows has no stand-in. */
export function standInForSimple(font: PDFDict, shown: Uint8Array[]): void {
  const style = styleOf(font);
  const face = style && faceFor(style);
  if (!style || !face || baseEncodingOf(font) === 'MacExpertEncoding') return;
  const usual = textAt(font, 'Subtype') === 'TrueType' ? 'WinAnsiEncoding' : 'StandardEncoding';
  const hasSigns = style.family === 'Symbol' || style.family === 'ZapfDingbats';
  const base = namesIn(hasSigns ? style.family : (baseEncodingOf(font) ?? usual));
  const [differences, used, texts] = [differencesOf(font), codesOf(shown, 1), textsOf(font)];
  const metrics = Metrics.load(standardFontFor(style));
  const listedWidth = font.has(key('Widths')) ? simpleWidths(font) : undefined;
  const glyphs = new Map<number, Borrowed>();
  for (const code of CODES) {
    const name = differences.get(code) ?? base[code] ?? '.notdef';
    const character = characterOf(name);
    const text = texts.get(code) ?? textOfName(name);
    if (text) texts.set(code, text);
    if (!used.has(code)) continue;
    const outline = character ? outlineOf(character, face, style) : undefined;
    if (!outline && name !== '.notdef') return;
    const natural = outline ? (1000 * outline.font.shaper.glyphHAdvance(outline.id)) / outline.font.unitsPerEm : 0;
    glyphs.set(code, { outline, width: listedWidth?.(code) ?? (metrics.getWidthOfGlyph(name) || Math.round(natural)) });
  }
  embedSimple(font, { glyphs, face, fitted: true }, texts);
}

/** Only a font that says which character each of its codes is can have a stand-in, and only in horizontal writing. */
export function standInForComposite(font: PDFDict, inner: PDFDict, shown: Uint8Array[]): void {
  const style = styleOf(inner);
  const face = style && faceFor(style);
  const map = textAt(font, 'Encoding') === 'Identity-H' ? characterMapOf(font) : undefined;
  if (!style || !face || !map) return;
  const [texts, widthOf] = [textsOf(font), cidWidths(inner)];
  const region = regionOf([...texts.values()].join(''), '');
  const glyphs = new Map<number, Borrowed>();
  for (const cid of codesOf(shown, map.bytesEach)) {
    const text = texts.get(cid) ?? '';
    const outline = ONE_GLYPH.test(text) ? outlineOf(text, face, style, region) : undefined;
    if (!outline || cid === 0) return;
    glyphs.set(cid, { outline, width: widthOf(cid) });
  }
  embedComposite(font, inner, { glyphs, face, fitted: true });
}
