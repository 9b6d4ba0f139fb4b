import { checkLimit } from '../../limits.ts';
import type { FilePart } from '../../parts/part.ts';
import type { Pdf } from '../../pdf/document.ts';
import { paperSize } from '../../pdf/pages/paper.ts';
import type { Block } from '../../pdf/typeset/blocks.ts';
import { regionOf } from '../../pdf/typeset/system-fonts.ts';
import { typeset } from '../../pdf/typeset/typeset.ts';
import type { FormatContext } from '../format.ts';

// Enough to recognise the script.
const MISSING_SHOWN = 10;
// A full sheet of A3 at four bytes a character. A longer text is refused before it is read.
const MOST_BYTES_A_PAGE = 50_000;

export function checkTextSize({ size }: FilePart, { workspace }: FormatContext): void {
  checkLimit(workspace.limits, 'maxPages', size / MOST_BYTES_A_PAGE);
}

function textOf(block: Block): string[] {
  if (block.type === 'table') return block.rows.flatMap(({ cells }) => cells.map(({ text }) => text));
  return block.type === 'text' ? [block.text] : [];
}

function describe(character: string): string {
  return `${character} U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0')}`;
}

/**
 * Sets blocks on pages on behalf of a part, within the limits, and warns of characters that cannot be shown.
 * `used` is the distance from the top edge of the last page down to the end of the last block.
 */
export async function renderBlocks(
  blocks: Block[],
  part: FilePart,
  { workspace, options }: FormatContext,
  layout: { landscape?: boolean } = {},
): Promise<{ pdf: Pdf; used: number }> {
  const [short, long] = paperSize(options.pageSize);
  const { pdf, used, missing } = await typeset(blocks, {
    paper: layout.landscape ? [long, short] : [short, long],
    region: regionOf(blocks.flatMap(textOf).join(''), options.locale),
    language: options.tagged ? options.locale : undefined,
    onPage: (count) => checkLimit(workspace.limits, 'maxPages', count),
  });
  if (missing.length > 0) {
    const examples = missing.slice(0, MISSING_SHOWN).map(describe).join(', ');
    const message = `No font has some characters (${examples}), so they show as boxes. Install a font that has them.`;
    workspace.warn(part, 'MISSING_GLYPHS', message);
  }
  return { pdf, used };
}

/** Text in fixed pitch, which keeps columns and indentation. */
export async function renderFixedPitch(text: string, part: FilePart, context: FormatContext): Promise<Pdf> {
  return (await renderBlocks([{ type: 'text', text: text.trimEnd(), mono: true }], part, context)).pdf;
}
