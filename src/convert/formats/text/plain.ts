import { isUtf8 } from 'node:buffer';
import { readFile } from 'node:fs/promises';
import { checkLimit } from '../../flow/limits.ts';
import type { FilePart } from '../../flow/part.ts';
import type { Pdf } from '../../pdf/document.ts';
import { paperSize } from '../../pdf/paper.ts';
import { typeset, type TextBlock } from '../../pdf/typeset.ts';
import { utf16Encoding } from '../detect.ts';
import type { FormatContext } from '../format.ts';

// Enough to recognise the script.
const MISSING_SHOWN = 10;

async function decodeText(bytes: Buffer): Promise<string> {
  const unicode = utf16Encoding(bytes) ?? (isUtf8(bytes) ? 'utf-8' : undefined);
  if (unicode) return new TextDecoder(unicode).decode(bytes);
  const [{ detect }, { default: iconv }] = await Promise.all([import('chardet'), import('iconv-lite')]);
  const guess = detect(bytes);
  // Windows-1252 is ISO 8859-1 plus the euro sign and curly quotes.
  const usable = guess && guess !== 'ISO-8859-1' && iconv.encodingExists(guess);
  return iconv.decode(bytes, usable ? guess : 'windows-1252');
}

/** Sets text on pages on behalf of a part, within the limits, and warns of characters that cannot be shown. */
export async function renderBlocks(blocks: TextBlock[], part: FilePart, context: FormatContext): Promise<Pdf> {
  const { workspace, options } = context;
  const onPage = (count: number): void => checkLimit(workspace.limits, 'maxPages', count);
  const { pdf, missing } = await typeset(blocks, paperSize(options.pageSize), onPage);
  if (missing.length > 0) {
    const examples = missing.slice(0, MISSING_SHOWN).join(' ');
    workspace.warn(part, 'MISSING_GLYPHS', `The font lacks some characters (${examples}). They show as \ufffd.`);
  }
  return pdf;
}

export async function render(part: FilePart, context: FormatContext): Promise<Pdf> {
  const text = await decodeText(await readFile(part.path));
  return renderBlocks([{ text: text.trimEnd() }], part, context);
}
