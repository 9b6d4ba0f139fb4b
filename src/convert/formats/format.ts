import { z } from 'zod';
import type { Cover, FilePart } from '../flow/part.ts';
import type { Workspace } from '../flow/workspace.ts';
import type { Pdf } from '../pdf/document.ts';
import { PAPER_NAMES } from '../pdf/paper.ts';

export const formatOptions = z.strictObject({
  pageSize: z.enum(PAPER_NAMES).optional().describe('Paper for text and pictures. Unset: A4, and a picture’s own size'),
  password: z.string().optional().describe('Opens locked files'),
});

export interface FormatContext {
  options: z.output<typeof formatOptions>;
  workspace: Workspace;
}

/** A format that becomes pages. Its errors give the cause and the way out; the step adds the part's name. */
export type Render = (part: FilePart, context: FormatContext) => Promise<Pdf>;

/** A container. It hands each file in it to `workspace.addChild`, and answers with a cover if it has pages of its own. */
export type Unpack = (part: FilePart, context: FormatContext) => Promise<Cover | undefined>;
