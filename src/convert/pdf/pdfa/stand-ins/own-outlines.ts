import type { PDFDict } from 'pdf-lib';
import { key } from '../../file/objects.ts';
import { compactFontOf, type CompactFont } from '../cff.ts';
import { codesOf, textsOf } from '../character-maps.ts';
import { checkCompact, simpleWidths } from '../fonts.ts';
import { embedSimple } from './embed.ts';
import type { Borrowed } from './program.ts';
import { textOfName } from './stand-ins.ts';

function faultyProgram(font: PDFDict, shown: Uint8Array[]): CompactFont | undefined {
  try {
    const program = compactFontOf(font);
    const faults: string[] = [];
    if (program) shown.forEach(checkCompact(font, program, (fault) => faults.push(fault)));
    return faults.length > 0 ? program : undefined;
  } catch {
    // The check reports the damaged program.
    return undefined;
  }
}

/** Writes a CFF program anew if it has other widths than its font, or lacks a glyph. The outlines stay its own. */
export function mendCompactFont(font: PDFDict, shown: Uint8Array[]): void {
  const program = font.has(key('Widths')) ? faultyProgram(font, shown) : undefined;
  if (!program) return;
  const { face } = program;
  const [widthOf, texts] = [simpleWidths(font), textsOf(font)];
  const glyphs = new Map<number, Borrowed>();
  for (const code of codesOf(shown, 1)) {
    const id = program.glyphOf(code);
    const name = id === undefined ? '' : face.shaper.glyphName(id);
    const text = texts.get(code) ?? textOfName(name);
    // Without its name, the glyph's text would be lost.
    if (id === undefined || (id > 0 && !text)) return;
    if (text) texts.set(code, text);
    glyphs.set(code, { outline: { font: face, id }, width: widthOf(code) });
  }
  embedSimple(font, { glyphs, face, fitted: false }, texts);
}
