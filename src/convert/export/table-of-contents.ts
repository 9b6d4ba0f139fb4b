import { renderBlocks } from '../formats/text/pages.ts';
import { USUAL_RENDER_OPTIONS } from '../parts/options.ts';
import type { FilePart } from '../parts/part.ts';
import type { Pdf } from '../pdf/document.ts';
import type { Block, Row } from '../pdf/typeset/blocks.ts';
import type { StepContext } from '../steps/step.ts';
import type { Entry } from './layout.ts';

const INDENT = 14;
// Fixed, and wide enough for any number, so that the numbers cannot change the table's length.
const NUMBER_WIDTH = 56;

function rowsOf(entries: Entry[], offset: number, depth: number): Row[] {
  return entries.flatMap(({ title, place, children }): Row[] => {
    const [link, bold] = [offset + place + 1, children.length > 0];
    const cells: Row['cells'] = [
      { text: title, indent: depth * INDENT, bold, align: 'left' },
      { text: String(link), width: NUMBER_WIDTH, bold, align: 'right' },
    ];
    return [{ cells, link, border: '#d9dde3' }, ...rowsOf(children, offset, depth + 1)];
  });
}

/** The pages that stand before these entries, whose places count from 0 as yet. */
export async function tableOfContents(
  title: string,
  entries: Entry[],
  part: FilePart,
  context: StepContext,
): Promise<Pdf> {
  const set = async (ownPages: number): Promise<Pdf> => {
    const blocks: Block[] = [
      { type: 'text', text: title, size: 18, bold: true },
      { type: 'space', height: 14 },
      { type: 'text', text: 'Contents', size: 12, bold: true, color: '#5b6470' },
      { type: 'space', height: 6 },
      { type: 'table', rows: rowsOf(entries, ownPages, 0) },
    ];
    const options = { ...USUAL_RENDER_OPTIONS, tagged: context.workspace.renderOptions.tagged };
    return (await renderBlocks(blocks, part, { ...context, options })).pdf;
  };
  const first = await set(1);
  return first.pageCount === 1 ? first : set(first.pageCount);
}
