import { z } from 'zod';
import type { Part } from '../../parts/part.ts';
import { FIELD_NAMES, FIELDS } from '../../pdf/metadata/fields.ts';
import { defineStep } from '../step.ts';

export const deleteMetadata = defineStep({
  name: 'delete-metadata',
  description: 'Deletes document metadata from both Info and XMP. Pictures and embedded files keep their own.',
  options: z.strictObject({
    fields: z
      .string()
      .default('all')
      .describe(
        `\`all\`, or a list with commas of standard fields (${FIELD_NAMES.join(', ')}), XMP properties as \`prefix:name\`, and other Info keys`,
      ),
  }),
  async run(parts, { fields }, context): Promise<Part[]> {
    const { editPdfs } = await import('../edit-pdfs.ts');
    const { readMetadata, writeMetadata } = await import('../../pdf/metadata/metadata.ts');
    const named = new Set(
      fields
        .toLowerCase()
        .split(',')
        .map((field) => field.trim()),
    );
    const goes = (...names: string[]): boolean => ['all', ...names].some((name) => named.has(name.toLowerCase()));
    return editPdfs(parts, context, ({ pdf }) => {
      const metadata = readMetadata(pdf.document);
      for (const field of FIELD_NAMES) {
        const { info, prefix, name } = FIELDS[field];
        if (goes(field, info, `${prefix}:${name}`)) metadata[field] = undefined;
      }
      writeMetadata(pdf.edit(), {
        ...metadata,
        custom: metadata.custom.filter(({ prefix, name }) => !goes(`${prefix}:${name}`)),
        info: Object.fromEntries(Object.entries(metadata.info).filter(([name]) => !goes(name))),
      });
    });
  },
});
