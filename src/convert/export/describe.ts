import type { Pdf } from '../pdf/document.ts';
import { writeMetadata, type Metadata } from '../pdf/metadata/metadata.ts';
import type { DossierPlan } from './plan.ts';

const OWN = { namespace: 'urn:docgate:export:', prefix: 'docgate' };
const FREE = { namespace: 'urn:docgate:collection:', prefix: 'collection' };
const TAKEN_IN_INFO = /^(Title|Author|Subject|Keywords|Creator|Producer|CreationDate|ModDate|Trapped|CollectionId)$/;
// What PDF/A allows a name, and a string of two bytes a character. XMP has no such limits.
const [LONGEST_NAME, LONGEST_TEXT] = [127, 16_000];

/** Spells what an XML name cannot hold as `_x0020_`, so that no two keys become one. */
function nameOf(key: string): string {
  const spell = (character: string): string => `_x${character.charCodeAt(0).toString(16).padStart(4, '0')}_`;
  return key.replace(/^[^A-Za-z_]|[^\w.-]|_(?=x)/g, spell) || '_';
}

/** Writes the title, and the collection's id and metadata, into Info and XMP. */
export function describe(pdf: Pdf, { title, collectionId, metadata }: DossierPlan): void {
  const custom: Metadata['custom'] = Object.entries(metadata).map(([key, value]) => ({
    ...FREE,
    name: nameOf(key),
    value,
  }));
  const info = custom
    .filter(({ name }) => name !== 'title' && !TAKEN_IN_INFO.test(name))
    .filter(({ name, value }) => name.length <= LONGEST_NAME && value.length <= LONGEST_TEXT)
    .map(({ name, value }): [string, string] => [name, value]);
  if (collectionId) {
    custom.push({ ...OWN, name: 'collectionId', value: collectionId });
    info.push(['CollectionId', collectionId]);
  }
  const [author, subject, keywords] = ['author', 'subject', 'keywords'].map((key) =>
    metadata[key]?.slice(0, LONGEST_TEXT),
  );
  writeMetadata(pdf.edit(), {
    title: title.slice(0, LONGEST_TEXT),
    author,
    subject,
    keywords,
    producer: 'docgate',
    created: new Date().toISOString(),
    custom,
    info: Object.fromEntries(info),
  });
}
