import { z } from 'zod';
import type { Part } from '../../parts/part.ts';
import { fieldOf } from '../../pdf/metadata/fields.ts';
import { defineStep } from '../step.ts';

const text = z.coerce.string().optional();
const date = z
  .union([z.iso.datetime({ offset: true }), z.iso.date()], 'Write it as 2030-01-31 or 2030-01-31T12:00:00Z')
  .optional();
const xmlName = z
  .string()
  .regex(/^(?![xX][mM][lL]|rdf$)[A-Za-z_][\w.-]*$/, 'Use letters, digits, _, - and ., a letter first');

export const setMetadata = defineStep({
  name: 'set-metadata',
  description: 'Sets standard fields, in both Info and XMP, and one custom XMP property. All else stays.',
  options: z
    .strictObject({
      title: text.describe('The title'),
      author: text.describe('The author'),
      subject: text.describe('The subject'),
      keywords: text.describe('The keywords'),
      creator: text.describe('The program in which the document was written'),
      producer: text.describe('The program that made the PDF'),
      created: date.describe('When it was created, in ISO 8601'),
      modified: date.describe('When it was last changed, in ISO 8601'),
      namespace: z.url().optional().describe('The namespace URI of the custom property'),
      prefix: xmlName.default('custom').describe('The prefix for that namespace'),
      name: xmlName.optional().describe('The name of the custom property'),
      value: text.describe('The value of the custom property. Unset, the property is not written'),
    })
    .refine(
      ({ namespace, name, value }) => value === undefined || (namespace && name),
      'A value needs a namespace and a name',
    )
    .refine(
      ({ namespace = '', name = '' }) => !fieldOf({ namespace, name }),
      'This property is a standard field: use its own option',
    )
    .refine(
      ({ namespace }) => !/aiim\.org\/pdfa\/|w3\.org\/(XML|2000\/xmlns|1999\/02)/.test(namespace ?? ''),
      'This namespace is reserved',
    ),
  async run(parts, { namespace, prefix, name, value, ...fields }, context): Promise<Part[]> {
    const { editPdfs } = await import('../edit-pdfs.ts');
    const { readMetadata, writeMetadata } = await import('../../pdf/metadata/metadata.ts');
    const { withoutPdfaClaim } = await import('./claims.ts');
    const given = Object.fromEntries(Object.entries(fields).filter(([, field]) => field !== undefined));
    return editPdfs(parts, context, (part) => {
      let metadata = { ...readMetadata(part.pdf.document), ...given };
      if (namespace && name && value !== undefined) {
        const others = metadata.custom.filter((it) => it.namespace !== namespace || it.name !== name);
        const custom = [...others, { namespace, prefix, name, value }];
        // PDF/A allows only the properties that the file describes in a schema.
        metadata = withoutPdfaClaim({ ...metadata, custom }, part, context.workspace);
      }
      writeMetadata(part.pdf.edit(), metadata);
    });
  },
});
