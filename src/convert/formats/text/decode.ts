import { isAscii, isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import iconv from 'iconv-lite';
import { DocgateError } from '../../../errors.ts';
import { guessWideEncoding, readByteOrderMark } from '../../detect/byte-order.ts';
import type { FilePart } from '../../parts/part.ts';
import type { Clues } from '../../parts/workspace.ts';
import type { FormatContext } from '../format.ts';
import { cluesIn } from './clues.ts';

export interface EncodingHints {
  /** The label that the text or its container gives. */
  declared?: string | undefined;
  /** For text that has no usable label and is not Unicode. */
  fallback?: string | undefined;
  /** Called only if the code page has to be guessed. */
  clues?: (() => Clues) | undefined;
}

// eslint-disable-next-line no-control-regex -- the escape character is what marks this encoding
const ISO_2022_JP = /\x1b\$[@B]/;
const UTF8_SEQUENCE_OR_BYTE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;
const ALIASES: [RegExp, string][] = [
  [/^(cp|windows-|ms)?65001$/, 'utf-8'],
  [/^unicode-1-1-utf-7$/, 'utf-7'],
  [/^(cp5022\d|iso-2022-jp.*)$/, 'iso-2022-jp'],
];

/** The encoding that a label means in practice (`latin1` is Windows-1252), or undefined if it names none. */
function encodingOf(label = ''): string | undefined {
  const bare = label.replace(/["'\s]/g, '').toLowerCase();
  const name = ALIASES.find(([alias]) => alias.test(bare))?.[1] ?? bare;
  if (/^(base64|hex|binary)$/.test(name)) return undefined;
  try {
    const { encoding } = new TextDecoder(name);
    if (encoding === 'iso-2022-jp' || iconv.encodingExists(encoding)) return encoding;
  } catch {
    // Browsers do not know the label; iconv knows more.
  }
  return iconv.encodingExists(name) ? name : undefined;
}

function decodeAs(bytes: Buffer, encoding: string): string {
  return encoding === 'iso-2022-jp' ? new TextDecoder(encoding).decode(bytes) : iconv.decode(bytes, encoding);
}

function countBroken(text: string): number {
  return text.split('\ufffd').length - 1;
}

/** A text that was cut or spliced has a few broken characters; one in another encoding has many. */
function mostlyFits(bytes: Buffer, encoding: string): boolean {
  const text = decodeAs(bytes, encoding);
  return countBroken(text) * 5 <= text.replace(/[\0-\x7f]+/g, '').length;
}

function unicodeEncoding(bytes: Buffer, label: string | undefined): string | undefined {
  if (isAscii(bytes)) {
    if (label && /^utf-?7$/.test(label)) return label;
    return label === 'iso-2022-jp' || ISO_2022_JP.test(bytes.toString('latin1')) ? 'iso-2022-jp' : 'utf-8';
  }
  if (!isUtf8(bytes)) return undefined;
  // A character or two of an East Asian code page can be valid UTF-8 by chance, but not as East Asian text.
  const chance =
    label && /^(gb|big5|euc|shift|cp9)/.test(label) && bytes.length < 12 && !/[\u0800-\uffff]/.test(String(bytes));
  return chance && countBroken(decodeAs(bytes, label)) === 0 ? label : 'utf-8';
}

function knownEncoding(bytes: Buffer, { declared, fallback }: EncodingHints): string | undefined {
  // Programs write "ascii" when they have not looked.
  const label = /ascii/i.test(declared ?? '') ? undefined : encodingOf(declared);
  const wide = label !== undefined && /^(utf-?(16|32)|ucs)/.test(label);
  if (wide && bytes.length % 2 === 0 && !isUtf8(bytes) && !/[ -~]{12}/.test(bytes.toString('latin1'))) return label;
  const unicode = unicodeEncoding(bytes, label);
  if (unicode) return unicode;
  if (label && !wide && mostlyFits(bytes, label)) return label;
  return mostlyFits(bytes, 'utf-8') && !fallback ? 'utf-8' : encodingOf(fallback);
}

/** UTF-8 to which an older program has added something, such as the footer of a mailing list. */
function decodeMixed(bytes: Buffer): string {
  return bytes.toString('latin1').replace(UTF8_SEQUENCE_OR_BYTE, (found) => {
    return iconv.decode(Buffer.from(found, 'latin1'), found.length > 1 ? 'utf-8' : 'windows-1252');
  });
}

async function decode(whole: Buffer, hints: EncodingHints): Promise<{ text: string; guess?: string }> {
  const mark = readByteOrderMark(whole);
  // A mark of UTF-8 counts only as a label, because programs also put it before text in other encodings.
  const saysUtf8 = mark?.encoding === 'utf-8';
  const bytes = saysUtf8 ? whole.subarray(mark.length) : whole;
  const wide = readByteOrderMark(bytes)?.encoding ?? guessWideEncoding(bytes, 'text');
  const known = wide ?? knownEncoding(bytes, saysUtf8 ? { ...hints, declared: 'utf-8' } : hints);
  if (known === 'utf-8' && !isUtf8(bytes)) return { text: decodeMixed(bytes), guess: 'UTF-8 mixed with windows-1252' };
  if (known) return { text: decodeAs(bytes, known) };
  const { locales = [], charsets = [], texts = [] } = hints.clues?.() ?? {};
  const encodings = charsets.flatMap((label) => (/ascii/i.test(label) ? [] : (encodingOf(label) ?? [])));
  const guess = (await import('./code-pages.ts')).guessCodePage(bytes, { locales, charsets: encodings, texts });
  return { text: decodeAs(bytes, guess), guess };
}

/** Believes, in this order: a byte-order mark, UTF-16 or UTF-8 by its bytes, a label that fits, the fallback, a guess. */
export async function decodeText(bytes: Buffer, hints: EncodingHints = {}): Promise<string> {
  return (await decode(bytes, hints)).text;
}

/** A part's text with `\n` for line ends. `declared` is the label inside the file, which its container's outranks. */
export async function readText(part: FilePart, context: FormatContext, declared?: string): Promise<string> {
  return decodePart(readFileSync(part.path), part, context, declared);
}

/** As `readText`, for a caller that has the part's bytes already. */
export async function decodePart(
  bytes: Buffer,
  part: FilePart,
  context: FormatContext,
  declared?: string,
): Promise<string> {
  const { workspace, options } = context;
  if (options.encoding && !encodingOf(options.encoding)) {
    const message = `Parameter "encoding" names no known code page: "${options.encoding}". Use one such as windows-1252.`;
    throw new DocgateError('INVALID_REQUEST', message);
  }
  const clues = (): Clues => cluesIn(part.parent, context);
  const hints = { declared: part.charset ?? declared, fallback: options.encoding, clues };
  const { text, guess } = await decode(bytes, hints);
  const remedy = 'If letters look wrong, name the code page in the parameter "encoding".';
  if (guess) {
    workspace.warn(
      part,
      'ENCODING_GUESSED',
      `The text has no usable charset label and was read as ${guess}. ${remedy}`,
    );
  } else if (text.includes('\ufffd')) {
    workspace.warn(part, 'ENCODING_DAMAGED', `The text has broken characters, which show as \ufffd. ${remedy}`);
  }
  // eslint-disable-next-line no-control-regex -- DOS ends a text file with this character
  return text.replace(/\r\r\n|\r\n?/g, '\n').replace(/\x1a$/, '');
}
