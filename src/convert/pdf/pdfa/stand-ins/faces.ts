// Chooses the font whose outlines stand in for one that a PDF only names.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import * as harfbuzz from 'harfbuzzjs';
import type { PDFDict } from 'pdf-lib';
import { FontNames } from 'pdf-lib/standard-fonts';
import { dictAt, key, numberAt, textAt } from '../../file/objects.ts';
import type { Font } from '../../typeset/fonts.ts';

export interface Style {
  family: 'sans' | 'serif' | 'mono' | 'Symbol' | 'ZapfDingbats';
  bold: boolean;
  italic: boolean;
}

const FLAGS = { fixedPitch: 1, serif: 2, symbolic: 4, italic: 64, forceBold: 0x40000 };
const BOLD_FROM = 600;
const MATCH_TIMEOUT_MS = 30_000;
const FAMILIES: [RegExp, Style['family']][] = [
  [/^Symbol(MT)?($|[,-])/, 'Symbol'],
  [/^(ITC)?ZapfDingbats/, 'ZapfDingbats'],
  [/courier|consol|mono(?!type)/i, 'mono'],
  [/arial|helvetica|verdana|tahoma|calibri|segoe|sans|gothic/i, 'sans'],
  [/times|georgia|garamond|cambria|palatino|antiqua|bookman|century|minion|serif/i, 'serif'],
];
// Their codes stand for pictures, whatever their encoding says.
const PICTURE_FONTS = /dings|dingbat|symbol|sorts|marlett|barcode|code ?(39|128)|3of9|micr(?!o)|^ean/i;

const require = createRequire(import.meta.url);
const loaded = new Map<string, Font | undefined>();

/** Undefined for a font of signs that no other can stand in for. */
export function styleOf(font: PDFDict): Style | undefined {
  const name = (textAt(font, 'BaseFont') ?? '').replace(/^[A-Z]{6}\+/, '');
  const descriptor = dictAt(font, 'FontDescriptor');
  const flags = numberAt(descriptor, 'Flags') ?? 0;
  const named = FAMILIES.find(([pattern]) => pattern.test(name))?.[1];
  const isSimple = !font.has(key('CIDSystemInfo'));
  if (!named && (PICTURE_FONTS.test(name) || (isSimple && flags & FLAGS.symbolic))) return undefined;
  const proportional = flags & FLAGS.serif ? 'serif' : 'sans';
  const isHeavy = (numberAt(descriptor, 'FontWeight') ?? 0) >= BOLD_FROM || (flags & FLAGS.forceBold) > 0;
  return {
    family: named ?? (flags & FLAGS.fixedPitch ? 'mono' : proportional),
    bold: isHeavy || /bold|black|heavy|demi/i.test(name),
    italic: (flags & FLAGS.italic) > 0 || /italic|oblique|-\w*It$/i.test(name),
  };
}

/** The standard font whose widths hold where a font lists none. */
export function standardFontFor({ family, bold, italic }: Style): FontNames {
  if (family === 'Symbol' || family === 'ZapfDingbats') return FontNames[family];
  const weight = bold ? 'Bold' : '';
  if (family === 'serif') return FontNames[`TimesRoman${weight}${italic ? 'Italic' : ''}`];
  return FontNames[`${family === 'mono' ? 'Courier' : 'Helvetica'}${weight}${italic ? 'Oblique' : ''}`];
}

export function fontOf(file: Buffer, name: string): Font {
  const face = new harfbuzz.Face(new harfbuzz.Blob(file), 0);
  return { name, shaper: new harfbuzz.Font(face), unitsPerEm: face.upem };
}

function load(name: string, find: () => string | undefined): Font | undefined {
  if (!loaded.has(name)) {
    const path = find();
    loaded.set(name, path ? fontOf(readFileSync(path), name) : undefined);
  }
  return loaded.get(name);
}

function installed(family: string, { bold, italic }: Style): string | undefined {
  const pattern = family + (bold ? ':bold' : '') + (italic ? ':italic' : '');
  const { stdout } = spawnSync('fc-match', ['--format', '%{file}\t%{family}', pattern], { timeout: MATCH_TIMEOUT_MS });
  const [path, found] = String(stdout).split('\t');
  return found?.includes(family) ? path : undefined;
}

let dejaVu: Font | undefined;

/** A font with many signs, whose glyphs have the names that PDF uses. */
export function namingFont(): Font {
  dejaVu ??= fontOf(readFileSync(require.resolve('dejavu-fonts-ttf/ttf/DejaVuSans.ttf')), 'DejaVuSans');
  return dejaVu;
}

/** These have the widths of Helvetica, Courier and Times. Undefined if Liberation Serif is needed and not installed. */
export function faceFor(style: Style): Font | undefined {
  const { family, bold, italic } = style;
  if (family === 'Symbol' || family === 'ZapfDingbats') return namingFont();
  const cut = `${bold ? 'Bold' : 'Regular'}${italic ? '_Italic' : ''}`;
  if (family === 'serif') return load(`LiberationSerif-${cut}`, () => installed('Liberation Serif', style));
  const name = family === 'mono' ? 'Cousine' : 'Arimo';
  const folder = `${bold ? 700 : 400}${cut}`;
  const file = `@expo-google-fonts/${name.toLowerCase()}/${folder}/${name}_${folder}.ttf`;
  return load(`${name}-${cut}`, () => require.resolve(file));
}
