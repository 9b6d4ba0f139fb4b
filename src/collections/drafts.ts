import { z } from 'zod';
import { headersSchema } from '../outbound/headers.ts';

// What a client or an event rule may say of a collection and its elements. No unknown field passes: a misspelt one
// could cost a redaction.

const MOST_KEYS = 200;
const MOST_PER_LIST = 10_000;
// Far beyond the largest page that a PDF can have.
const FARTHEST = 1_000_000;

/** What both JSON and XML can carry. */
function text(longest: number): z.ZodString {
  return z
    .string()
    .max(longest)
    .refine(
      (value) => !/(?![\t\n\r\x7f-\x9f])[\p{Cc}\p{Cs}\ufffe\uffff]/u.test(value),
      'must not contain control characters',
    );
}

export const word = text(200)
  .min(1)
  .refine((value) => !/[\t\n\r]/.test(value), 'must be one line');

/** XML has only text. */
function numeric<Schema extends z.ZodType>(schema: Schema): z.ZodType<z.output<Schema>, z.input<Schema>> {
  const read = (given: unknown): unknown =>
    typeof given === 'string' && /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(given) ? Number(given) : given;
  return z.preprocess(read, schema) as z.ZodType<z.output<Schema>, z.input<Schema>>;
}

const id = z.uuidv7('expected a UUID of version 7').toLowerCase();
const pageIndex = numeric(z.int().min(0).max(FARTHEST));
const place = numeric(z.number().min(-FARTHEST).max(FARTHEST));
const extent = numeric(z.number().positive('must be above 0, or the area is empty').max(FARTHEST));
const mediaType = word.regex(/^[\w.+-]+\/[\w.+-]+(\s*;.*)?$/, 'expected a media type, such as text/markdown');
const contentURI = text(4096)
  .min(1)
  .describe("One of the gateway's files, by id, path or URL; or a URL to fetch once.");
const headers = headersSchema
  .optional()
  .meta({ description: 'Sent when the `contentURI` is fetched, and not kept.', writeOnly: true });
const ours = z.string().optional().describe('Set by the gateway. It may be sent back, and is ignored.');

export const metadataDraft = z
  .record(word, z.union([text(65_536), z.number(), z.boolean()], 'expected a text, a number, true or false'))
  .refine((entries) => Object.keys(entries).length <= MOST_KEYS, `may have ${MOST_KEYS} keys`);

export const bookmarkDraft = z.strictObject({ title: text(1024).min(1), pageIndex });

export const annotationDraft = z
  .strictObject({
    type: z.enum(['highlight', 'note', 'redaction']),
    pageIndex,
    x: place,
    y: place,
    width: extent,
    height: extent,
    text: text(10_000).optional(),
    color: z
      .string()
      .regex(/^#[\da-fA-F]{6}$/, 'expected a colour as #rrggbb')
      .optional(),
  })
  .refine(({ x, y, width, height }) => x + width > 0 && y + height > 0, 'lies wholly outside the page')
  .describe('In points from the top left of the source page, which is counted from 0 in the source document.');

export const sequenceDraft = z
  .strictObject({
    contentURI,
    headers,
    fileId: ours,
    name: ours,
    originalFileId: z.uuid().toLowerCase().optional().describe('The file that this one was converted from.'),
    pageIndices: z
      .array(pageIndex)
      .min(1, 'is empty. Leave it out for all pages, or remove the sequence')
      .max(MOST_PER_LIST)
      .optional(),
    rotation: numeric(z.literal([0, 90, 180, 270])).optional(),
    bookmarks: z.array(bookmarkDraft).max(MOST_PER_LIST).optional(),
    annotations: z.array(annotationDraft).max(MOST_PER_LIST).optional(),
  })
  .superRefine((sequence, context) => {
    if (!sequence.pageIndices) return;
    const held = new Set(sequence.pageIndices);
    for (const list of ['bookmarks', 'annotations'] as const) {
      for (const [at, { pageIndex: page }] of (sequence[list] ?? []).entries()) {
        if (held.has(page)) continue;
        const message = `the sequence does not hold page ${page}. Name one of its pageIndices, which count in the source document`;
        context.addIssue({ code: 'custom', path: [list, at, 'pageIndex'], message });
      }
    }
  });

export const specificationDraft = z.discriminatedUnion(
  'type',
  [
    z.strictObject({
      type: z.literal('artifact'),
      contentURI,
      headers,
      mediaType: mediaType.optional(),
      fileId: ours,
      name: ours,
    }),
    z.strictObject({
      type: z.literal('embeddedArtifact'),
      mediaType: mediaType.default('text/markdown'),
      content: text(2 ** 20),
    }),
    z.strictObject({ type: z.literal('collectionReference'), collectionId: id }),
    z.strictObject({ type: z.literal('compositePaged'), pageSequences: z.array(sequenceDraft).max(MOST_PER_LIST) }),
  ],
  'expected a specification of the type artifact, embeddedArtifact, collectionReference or compositePaged',
);

export const elementDraft = z.strictObject({
  id: id.optional(),
  tags: z.array(word).max(100).default([]),
  metadata: metadataDraft.default({}),
  specification: specificationDraft,
  originalId: id.optional().describe('The original that an import made it from. It never changes.'),
  dateCreated: ours,
  dateModified: ours,
});

export const collectionDraft = z.strictObject({
  id: id.optional(),
  typeId: word,
  state: word.default('open'),
  metadata: metadataDraft.default({}),
  elements: z.array(elementDraft).optional().describe('Left out of a change, they stay as they are.'),
  createdBy: ours,
  dateCreated: ours,
  dateModified: ours,
  version: numeric(z.int()).optional().describe('Ignored: `If-Match` says which version is changed.'),
});

export type SequenceDraft = z.output<typeof sequenceDraft>;
export type SpecificationDraft = z.output<typeof specificationDraft>;
export type ElementDraft = z.output<typeof elementDraft>;
export type CollectionDraft = z.output<typeof collectionDraft>;
