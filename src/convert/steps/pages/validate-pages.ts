import { z } from 'zod';
import { DocgateError } from '../../../errors.ts';
import { blame } from '../../parts/faults.ts';
import type { Part } from '../../parts/part.ts';
import { defineStep } from '../step.ts';

export const validatePages = defineStep({
  name: 'validate-pages',
  readsOnly: true,
  outcomes: ['completed', 'invalid'],
  description: 'Checks the page count of each PDF. A lenient check that finds a wrong count has the outcome `invalid`.',
  options: z
    .strictObject({
      min: z.int().min(1).default(1).describe('The fewest pages allowed'),
      max: z.int().min(1).optional().describe('The most pages allowed; the same as `min` for an exact count'),
      strict: z.boolean().default(true).describe('Whether a wrong count fails the job; if not, it is a warning'),
    })
    .refine(({ min, max = min }) => min <= max, 'min must not be above max'),
  run(parts, { min, max = Infinity, strict }, context): Promise<Part[]> {
    for (const { pdf, source } of parts.filter((part) => part.kind === 'pdf')) {
      const count = pdf.pageCount;
      if (count >= min && count <= max) continue;
      const expected = min === max ? `exactly ${min}` : count < min ? `at least ${min}` : `at most ${max}`;
      const message = `Its page count is ${count}, but the template asks for ${expected}.`;
      if (strict) return Promise.reject(blame(source, new DocgateError('INVALID_REQUEST', message)));
      context.workspace.warn(source, 'WRONG_PAGE_COUNT', message);
      context.setOutcome('invalid');
    }
    return Promise.resolve(parts);
  },
});
