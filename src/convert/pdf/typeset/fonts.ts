import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename } from 'node:path';
import * as harfbuzz from 'harfbuzzjs';
import { findSystemFont, type Region } from './system-fonts.ts';

export interface Font {
  name: string;
  shaper: harfbuzz.Font;
  unitsPerEm: number;
}

export interface FontChoice {
  bold?: boolean | undefined;
  mono?: boolean | undefined;
  region?: Region | undefined;
}

const require = createRequire(import.meta.url);

function google(family: string, weight: string): string {
  return `@expo-google-fonts/${family.toLowerCase()}/${weight}/${family}_${weight}.ttf`;
}

// Outlines, not colour bitmaps: those need transparency, which PDF/A-1 forbids.
const EMOJI = '@expo-google-fonts/noto-emoji/400Regular/NotoEmoji_400Regular.ttf';
const AS_EMOJI = /\p{Emoji_Presentation}|\p{Emoji}\ufe0f|\u20e3/u;

const files = new Map<string, harfbuzz.Blob>();
const fonts = new Map<string, Font>();

function load(file: string, index = 0, name = basename(file, '.ttf')): Font {
  const key = `${file}#${index}`;
  const known = fonts.get(key);
  if (known) return known;
  const blob = files.get(file) ?? new harfbuzz.Blob(readFileSync(require.resolve(file)));
  files.set(file, blob);
  const face = new harfbuzz.Face(blob, index);
  const font = { name: name.replace(/_\d+/, '-'), shaper: new harfbuzz.Font(face), unitsPerEm: face.upem };
  fonts.set(key, font);
  return font;
}

/** Arimo and Cousine have the metrics of Arial and Courier New. DejaVu adds symbols and Arabic. */
function packaged({ bold, mono }: FontChoice): [string, ...string[]] {
  const dejaVu = (mono ? ['SansMono', 'Sans'] : ['Sans']).map(
    (family) => `dejavu-fonts-ttf/ttf/DejaVu${family}${bold ? '-Bold' : ''}.ttf`,
  );
  return [google(mono ? 'Cousine' : 'Arimo', bold ? '700Bold' : '400Regular'), ...dejaVu, EMOJI];
}

function findFont(characters: string, choice: FontChoice): Font | undefined {
  const visible = characters.replace(/\p{Default_Ignorable_Code_Point}/gu, '');
  const codePoints = Array.from(visible, (character) => character.codePointAt(0) ?? 0);
  const file = [...(AS_EMOJI.test(characters) ? [EMOJI] : []), ...packaged(choice)].find((candidate) =>
    codePoints.every((codePoint) => load(candidate).shaper.nominalGlyph(codePoint)),
  );
  if (file) return load(file);
  // What an installed font draws for a private-use character is not what the author meant.
  if (/\p{Co}/u.test(visible)) return undefined;
  const system = findSystemFont(codePoints, choice.bold ?? false, choice.region ?? 'SC');
  return system && load(system.path, system.index, system.name);
}

/** The font for one character with its marks. If none has it, the main font, which draws an empty box. */
export function fontFor(characters: string, choice: FontChoice): Font {
  const [base = ''] = characters;
  return findFont(characters, choice) ?? findFont(base, choice) ?? load(packaged(choice)[0]);
}
