import { z } from 'zod';
import type { Part } from '../../parts/part.ts';
import { defineStep } from '../step.ts';
import { nameAfter } from './names.ts';

export const readMetadata = defineStep({
  name: 'read-metadata',
  readsOnly: true,
  description: 'Adds a JSON result for each PDF, with its page count, standard fields and custom XMP properties.',
  options: z.strictObject({}),
  async run(parts, _options, { workspace }): Promise<Part[]> {
    const metadata = await import('../../pdf/metadata/metadata.ts');
    const made: Part[] = [];
    for (const { pdf, source } of parts.filter((part) => part.kind === 'pdf')) {
      const json = JSON.stringify({ pages: pdf.pageCount, ...metadata.readMetadata(pdf.document) }, undefined, 2);
      made.push(await workspace.addMade(nameAfter(source, '-metadata.json'), 'application/json', Buffer.from(json)));
    }
    return [...parts, ...made];
  },
});
