// The text of Word 97 to 2003, as the library word-extractor gives it. That knows nothing of hidden text, deleted text,
// list labels or the marks of notes. So only missing and changed words are found, in files that hide and track nothing.
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import cfb from 'cfb';
import { UNKNOWN_TEXT, WORKED_OUT, type AddPassage, type Source } from '../stored.ts';

type Story = 'getBody' | 'getFootnotes' | 'getEndnotes' | 'getTextboxes';
type Extracted = Record<Story, (options: object) => string>;

// The library has no types of its own.
const WordExtractor = createRequire(import.meta.url)('word-extractor') as new () => {
  extract(bytes: Buffer): Promise<Extracted>;
};

// In the FibBase of [MS-DOC], 2.5.2.
const FLAGS = 10;
const ENCRYPTED = 0x0100;
const AS_STORED = { filterUnicode: false, includeHeadersAndFooters: false };
// How a line of a table of contents ends.
const PAGE_NUMBER = /(?<=^[^\t]*(\t[^\t]*)?\t)\d{1,4}$/;

/** An inserted symbol is stored as an opening bracket, so the word that holds it is not known. */
function withoutSymbols(text: string): string {
  const hasSymbols = text.split('(').length > text.split(')').length;
  return hasSymbols ? text.replace(/[\p{L}(]+/gu, (word) => (word.includes('(') ? ' ' : word)) : text;
}

export async function read({ path, part, workspace }: Source, add: AddPassage): Promise<void> {
  add(UNKNOWN_TEXT);
  const codes = workspace.notes.filter((note) => note.part === part).map(({ code }) => code);
  if (codes.includes('HIDDEN_CONTENT') || codes.includes('TRACKED_CHANGES')) return;
  const bytes = await readFile(path);
  const stream = cfb.find(cfb.read(bytes, { type: 'buffer' }), '/WordDocument');
  if (!stream || Buffer.from(stream.content.slice(0, FLAGS + 2)).readUInt16LE(FLAGS) & ENCRYPTED) return;
  const document = await new WordExtractor().extract(bytes);
  for (const story of ['getBody', 'getFootnotes', 'getEndnotes', 'getTextboxes'] as const) {
    for (const line of document[story](AS_STORED).split('\n')) {
      for (const text of line.replace(PAGE_NUMBER, WORKED_OUT).split('\t')) add({ text: withoutSymbols(text) });
    }
  }
}
