import { z } from 'zod';
import { DocgateError } from '../../../errors.ts';
import type { Part } from '../../parts/part.ts';
import { defineStep } from '../step.ts';

/** The PDF standard reads no more of a password. */
const MAX_PASSWORD_BYTES = 127;

export const encrypt = defineStep({
  name: 'encrypt',
  description: 'Locks each PDF with AES-256. No step can work on the PDFs after it. Other results stay open.',
  options: z.strictObject({
    // Optional, because templates are checked without their secrets.
    password: z
      .string()
      .refine((text) => Buffer.byteLength(text) <= MAX_PASSWORD_BYTES, `At most ${MAX_PASSWORD_BYTES} bytes`)
      .optional()
      .describe('Opens the result. Take it from a secret parameter; without it the job fails'),
  }),
  async run(parts, { password }, context): Promise<Part[]> {
    if (!password)
      throw new DocgateError('INVALID_REQUEST', 'Step encrypt has no password. Send the parameter that gives it.');
    const { editPdfs } = await import('../edit-pdfs.ts');
    const { dropPdfaClaim } = await import('./claims.ts');
    const locked = await editPdfs(parts, context, (part) => {
      dropPdfaClaim(part, context.workspace);
      return [{ ...part, pdf: part.pdf.encryptedWith(password) }];
    });
    for (const part of locked) {
      if (part.kind === 'file')
        context.workspace.warn(part, 'NOT_ENCRYPTED', 'It is not encrypted: only the PDFs that steps make are.');
    }
    return locked;
  },
});
