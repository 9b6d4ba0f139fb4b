// The options of the two steps that call the formats. Each step lists only those that it heeds.
import { z } from 'zod';
import { PAPER_NAMES } from '../pdf/pages/paper.ts';
import { linesOf, MAX_PASSWORDS } from './passwords.ts';

// Making a date format takes longer than a small job's whole conversion, and nearly all jobs ask for the same.
// A process's first one takes 30 ms, which the defaults need not cause.
const accepted = new Set([{ timeZone: 'UTC' }, { locale: 'en-GB' }].map((options) => JSON.stringify(options)));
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

const pageSize = z.enum(PAPER_NAMES);
const password = z.string().optional().describe('Opens locked files');
const passwords = z
  .string()
  .refine((text) => linesOf(text).length <= MAX_PASSWORDS, `expected at most ${MAX_PASSWORDS} lines`)
  .optional()
  .describe('Further passwords, one a line. Each locked file tries all');
const encoding = z
  .string()
  .optional()
  .describe('The code page of text that is not Unicode and names none. Unset: detected');
const timeZone = z.string().refine((timeZone) => accepts({ timeZone }), 'expected a time zone such as Europe/Berlin');
const locale = z.string().refine((locale) => accepts({ locale }), 'expected a locale such as de-DE');

export const renderOptions = z.strictObject({
  pageSize: pageSize
    .optional()
    .describe(
      'Paper for text, mail and pictures. Unset: A4, but a scan keeps its size and a lone picture fills its page',
    ),
  password,
  passwords,
  encoding,
  pictureSize: z
    .enum(['paper', 'original'])
    .default('paper')
    .describe('Sets pictures on paper, or gives each a page of its own size'),
  maxDpi: z
    .int()
    .min(30)
    .max(2400)
    .optional()
    .describe('Scales down pictures beyond this resolution on their page, also inside PDFs'),
  dropBlankPages: z.boolean().default(false).describe('Leaves out scanned pages with nothing on them'),
  tagged: z.boolean().default(false).describe('Gives accessibility tags to everything that docgate sets'),
  fitSheetsToWidth: z.boolean().default(false).describe('Shrinks each spreadsheet to the width of its page'),
  timeZone: timeZone.default('UTC').describe('For the dates of mail and invitations'),
  locale: locale
    .default('en-GB')
    .describe('For dates, sizes, the words on a mail’s cover, and the formats that a workbook leaves open'),
  cover: z.boolean().default(true).describe('Opens each mail with its header fields and attachment directory'),
  trackedChanges: z
    .enum(['show', 'accept'])
    .default('show')
    .describe('Prints the marks of tracked changes, or the final text'),
  comments: z
    .enum(['notes', 'omit'])
    .default('notes')
    .describe('Makes PDF notes of the comments in Office files, or leaves them out'),
  proof: z
    .enum(['warn', 'fail', 'off'])
    .default('warn')
    .describe('What a difference between the stored and the printed text does'),
  onUnconvertible: z
    .enum(['embed', 'fail'])
    .default('embed')
    .describe('For an attachment or archive entry that cannot be converted: embed it with a notice, or fail the job'),
});

export const unpackOptions = z.strictObject({
  password,
  passwords,
  encoding,
  attachments: z
    .enum(['convert', 'embed', 'list'])
    .default('convert')
    .describe('Puts a mail’s attachments on pages, embeds them unchanged, or only lists them'),
  pageSize: pageSize.optional().describe('Paper for a mail’s own pages. Unset: as in render'),
  cover: z.boolean().optional().describe('Whether a mail has a cover. Unset: as in render'),
  timeZone: timeZone
    .optional()
    .describe('For the times of Outlook’s meetings, and a mail’s date. Unset: UTC, and the date as in render'),
  locale: locale
    .optional()
    .describe('For the times of Outlook’s meetings, and a mail’s cover. Unset: en-GB, and the cover as in render'),
});

export type RenderOptions = z.output<typeof renderOptions>;
export type UnpackOptions = z.output<typeof unpackOptions>;

export const USUAL_RENDER_OPTIONS: RenderOptions = renderOptions.parse({});

/** For a mail's own pages: as all other pages, except where `unpack` was told otherwise. */
export function coverOptions(render: RenderOptions, unpack: UnpackOptions): RenderOptions {
  return {
    ...render,
    pageSize: unpack.pageSize ?? render.pageSize,
    cover: unpack.cover ?? render.cover,
    timeZone: unpack.timeZone ?? render.timeZone,
    locale: unpack.locale ?? render.locale,
  };
}
