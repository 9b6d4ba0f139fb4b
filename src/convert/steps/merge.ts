import { z } from 'zod';
import { DocgateError } from '../../errors.ts';
import { pdfPart, type Part } from '../flow/part.ts';
import { defineStep } from '../flow/step.ts';

export const merge = defineStep({
  name: 'merge',
  description: 'Joins the PDFs in the order of the input, each container’s cover first, with a bookmark for each part.',
  options: z.strictObject({
    acrossInputs: z.boolean().default(true).describe('One PDF for all inputs; false gives one for each input'),
  }),
  async run(parts, { acrossInputs }, context): Promise<Part[]> {
    const { workspace } = context;
    if (workspace.inputs.some((input) => input.pages)) {
      throw new DocgateError(
        'INVALID_REQUEST',
        'The step merge can run only once. Remove the second from the template.',
      );
    }
    const { assemble } = await import('../flow/assemble.ts');
    const pdfs = parts.filter((part) => part.kind === 'pdf');
    const groups = acrossInputs ? [workspace.inputs] : workspace.inputs.map((input) => [input]);
    const merged: Part[] = [];
    let pages = 0;
    for (const [index, inputs] of groups.entries()) {
      const pdf = await assemble(inputs, pdfs, workspace, pages);
      if (inputs[0]) merged.push(pdfPart(pdf, inputs[0]));
      pages += pdf.pageCount;
      context.progress((index + 1) / groups.length);
    }
    return [...merged, ...parts.filter((part) => part.kind !== 'pdf')];
  },
});
