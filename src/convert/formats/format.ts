import { z } from 'zod';
import type { Supervisor } from '../engines/supervisor.ts';
import type { Cover, FilePart } from '../parts/part.ts';
import type { Workspace } from '../parts/workspace.ts';
import type { Pdf } from '../pdf/document.ts';
import { PAPER_NAMES } from '../pdf/pages/paper.ts';

// Making a date format takes longer than a small job's whole conversion, and nearly all jobs ask for the same.
const accepted = new Set<string>();
const MOST_REMEMBERED = 500;

function accepts(options: { locale?: string; timeZone?: string }): boolean {
  const asked = JSON.stringify(options);
  if (accepted.has(asked)) return true;
  try {
    new Intl.DateTimeFormat(options.locale, options);
    if (accepted.size < MOST_REMEMBERED) accepted.add(asked);
    return true;
  } catch {
    return false;
  }
}

export const formatOptions = z.strictObject({
  pageSize: z.enum(PAPER_NAMES).optional().describe('Paper for text and pictures. Unset: A4, and a picture’s own size'),
  password: z.string().optional().describe('Opens locked files'),
  encoding: z.string().optional().describe('The code page of text that is not Unicode and names none. Unset: detected'),
  fitSheetsToWidth: z.boolean().default(false).describe('Shrinks each spreadsheet to the width of its page'),
  timeZone: z
    .string()
    .refine((timeZone) => accepts({ timeZone }), 'expected a time zone such as Europe/Berlin')
    .default('UTC')
    .describe('For the dates of mail and invitations'),
  locale: z
    .string()
    .refine((locale) => accepts({ locale }), 'expected a locale such as de-DE')
    .default('en-GB')
    .describe('For dates, sizes and the words on a mail’s cover'),
  cover: z.boolean().default(true).describe('Opens each mail with its header fields and attachment directory'),
  attachments: z
    .enum(['convert', 'embed', 'list'])
    .default('convert')
    .describe('Puts a mail’s attachments on pages, embeds them unchanged, or only lists them'),
  onUnconvertible: z
    .enum(['embed', 'fail'])
    .default('embed')
    .describe('For an attachment or archive entry that cannot be converted: embed it with a notice, or fail the job'),
});

export interface FormatContext {
  options: z.output<typeof formatOptions>;
  workspace: Workspace;
  engines: Supervisor;
}

/** A format that becomes pages. Its errors give the cause and the way out; the step adds the part's name. */
export type Render = (part: FilePart, context: FormatContext) => Promise<Pdf>;

/** A container. It hands each file in it to `workspace.addChild`, and answers with a cover if it has pages of its own. */
export type Unpack = (part: FilePart, context: FormatContext) => Promise<Cover | undefined>;
