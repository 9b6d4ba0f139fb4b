import { Pdf } from '../document.ts';
import type { Tag } from '../tags/writer.ts';
import type { Block, Text } from './blocks.ts';
import { countLeastPages } from './least-pages.ts';
import { linesOf } from './line-breaks.ts';
import { alignedLeft, LEADING, Sheet, type Layout } from './sheet.ts';
import { drawTable } from './table.ts';

export interface Typeset {
  pdf: Pdf;
  /** From the top edge of the last page down to the end of the last block. */
  used: number;
  /** The characters that no font has. Each is drawn as a box, and can still be searched and copied. */
  missing: string[];
}

const RULE_COLOR = '#b0b0b0';
const RULE_GAP = 4;
const BAR_WIDTH = 0.75;
const BAR_STEP = 4;
// Bold text of at least this size is a heading.
const HEADING_SIZE = 12;

function drawText(sheet: Sheet, { bars = 0, ...text }: Text & { bars?: number }): void {
  const indent = Math.min((text.indent ?? 0) + bars * BAR_STEP, sheet.span.width / 2);
  const span = { left: sheet.span.left + indent, width: sheet.span.width - indent };
  const type = text.bold && (text.size ?? 0) >= HEADING_SIZE ? 'H1' : 'P';
  let paragraph: Tag | undefined;
  for (const [index, section] of text.text.split(/\n?\f\n?/).entries()) {
    if (index > 0) sheet.need(Infinity);
    for (const line of linesOf({ ...text, text: section }, span.width, sheet.layout.region)) {
      sheet.need(line.size * LEADING);
      for (let bar = 0; bar < bars; bar++) {
        const left = sheet.span.left + (indent * bar) / bars;
        sheet.fill(RULE_COLOR, { left, width: BAR_WIDTH }, sheet.top, line.size * LEADING);
      }
      // An empty line ends a paragraph.
      paragraph = line.glyphs.length > 0 ? (paragraph ?? sheet.tag(type)) : undefined;
      sheet.write(line, text, span, sheet.top, paragraph);
      sheet.top += line.size * LEADING;
    }
  }
}

async function drawPicture(sheet: Sheet, block: Extract<Block, { type: 'picture' }>): Promise<void> {
  // A copy, because pdf-lib reads a JPEG from the start of the underlying memory.
  const bytes = new Uint8Array(block.bytes);
  const document = sheet.pdf.edit();
  const picture = await (bytes[0] === 0xff ? document.embedJpg(bytes) : document.embedPng(bytes));
  await picture.embed();
  const { width, height } = picture.scaleToFit(Math.min(block.width, sheet.span.width), sheet.capacity);
  sheet.need(height);
  sheet.place(picture.ref, { left: alignedLeft(sheet.span, width, block.align), width }, height, block.name ?? 'Logo');
  sheet.top += height;
}

function drawRule(sheet: Sheet, color = RULE_COLOR): void {
  sheet.need(2 * RULE_GAP);
  sheet.top += RULE_GAP;
  sheet.rule(color, sheet.span);
  sheet.top += RULE_GAP;
}

/** Sets the blocks one below the other, on as many pages as they need. */
export async function typeset(blocks: Block[], layout: Layout): Promise<Typeset> {
  countLeastPages(blocks, layout);
  const sheet = new Sheet(await Pdf.create(), layout);
  for (const block of blocks) {
    if (block.type === 'text') drawText(sheet, block);
    else if (block.type === 'table') drawTable(sheet, block.rows);
    else if (block.type === 'rule') drawRule(sheet, block.color);
    else if (block.type === 'space') sheet.top += Math.min(block.height, sheet.room);
    else await drawPicture(sheet, block);
  }
  return { pdf: sheet.pdf, used: sheet.top, missing: sheet.finish() };
}
