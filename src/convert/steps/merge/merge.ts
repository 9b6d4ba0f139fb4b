import { z } from 'zod';
import { DocgateError } from '../../../errors.ts';
import { withDescendants, type FilePart, type Part, type PdfPart } from '../../parts/part.ts';
import { defineStep } from '../step.ts';

/** Leaves out the inputs that live on only as files, since the template has not rendered them, or inside a web page, and blank scans. */
function withPages(inputs: FilePart[], pdfs: PdfPart[], others: Part[]): FilePart[] {
  const rendered = new Set(pdfs.map(({ source }) => source));
  const live = new Set(others);
  return inputs.filter((input) => {
    if (input.shownBy || input.fate?.kind === 'leftOut') return false;
    const family = withDescendants([input]);
    return family.some((part) => part.cover ?? rendered.has(part)) || !family.some((part) => live.has(part));
  });
}

export const merge = defineStep({
  name: 'merge',
  description: 'Joins the PDFs in the order of the input, each container’s cover first, with a bookmark for each part.',
  options: z.strictObject({
    acrossInputs: z.boolean().default(true).describe('One PDF for all inputs; false gives one for each input'),
  }),
  takesFiles: true,
  outcomes: ['completed'],
  async run(parts, { acrossInputs }, context): Promise<Part[]> {
    const { workspace } = context;
    if (workspace.inputs.some((input) => input.pages)) {
      throw new DocgateError(
        'INVALID_REQUEST',
        'The step merge can run only once. Remove the second from the template.',
      );
    }
    const { assemble } = await import('./assemble.ts');
    const tree = new Set(withDescendants(workspace.inputs));
    const pdfs = parts.filter((part) => part.kind === 'pdf').filter(({ source }) => tree.has(source));
    const joined = new Set<Part>(pdfs);
    const others = parts.filter((part) => !joined.has(part));
    const shown = withPages(workspace.inputs, pdfs, others);
    if (shown.length === 0) {
      throw new DocgateError('INVALID_REQUEST', 'Step merge takes PDFs, but was given none. Put render before it.');
    }
    const groups = acrossInputs ? [shown] : shown.map((input) => [input]);
    const merged: Part[] = [];
    let pages = 0;
    for (const [index, inputs] of groups.entries()) {
      const part = await assemble(inputs, pdfs, workspace, pages);
      merged.push(part);
      pages += part.pdf.pageCount;
      context.progress((index + 1) / groups.length);
    }
    return [...merged, ...others];
  },
});
