import { toFailure } from '../../errors.ts';
import { standInFor } from '../parts/fault-notes.ts';
import { fullName, type FilePart } from '../parts/part.ts';
import type { Pdf } from '../pdf/document.ts';
import type { Block, Row } from '../pdf/typeset/blocks.ts';
import { sizeText } from './directory.ts';
import type { FormatContext } from './format.ts';
import { renderBlocks } from './text/pages.ts';

// The page is made before the steps that decide whether the result can hold files.
const WHERE_TO_LOOK =
  'Open it from your PDF viewer’s list of attachments. Where the result cannot hold files, it is an extra result instead.';

function fact(label: string, text: string): Row {
  return {
    cells: [
      { text: label, width: 68, color: '#5b6470' },
      { text, align: 'left' },
    ],
  };
}

/** The page that stands in for a part that has a fault, and gives the reason. */
export async function render(part: FilePart, context: FormatContext): Promise<Pdf> {
  const { message } = toFailure(part.fault);
  const outcome = `${standInFor(part).subject} is embedded in the PDF unchanged.`;
  const facts = [
    fact('File', fullName(part)),
    fact('Type', part.mediaType),
    fact('Size', sizeText(part.size, context.options.locale)),
    fact('Reason', message),
  ];
  const blocks: Block[] = [
    {
      type: 'table',
      rows: [{ background: '#fdf6e3', cells: [{ text: 'This file could not be converted', bold: true, size: 13 }] }],
    },
    { type: 'space', height: 10 },
    { type: 'table', rows: facts },
    { type: 'space', height: 10 },
    { type: 'table', rows: [{ cells: [{ text: `${outcome} ${WHERE_TO_LOOK}` }] }] },
  ];
  return (await renderBlocks(blocks, part, context)).pdf;
}
