// The text of Word's OOXML files (ECMA-376, part 1, 17). Comments become notes of the PDF, and are not on its pages.
import { buffer } from 'node:stream/consumers';
import { decodeUnicode, encodingByFirstCharacter } from '../../detect/byte-order.ts';
import { UNKNOWN_TEXT, type AddPassage, type Source } from '../stored.ts';
import { allowDrawnText, readSmartArt } from './drawing-text.ts';
import { entriesOf, withPackage, type Package } from './package.ts';
import { WordStory, type Section, type WordDocument } from './word-story.ts';
import { readStyles } from './word-styles.ts';

// A list's label that has words or signs of its own, such as "Article %1", or spells its number.
const WORDY_LABEL = /lvlText [^>]*val="[^"]*[A-Za-z\xc3-\xed][^"]|"(ordinal|cardinal)/;

/** Only what the first page shows is sure to be printed: whether other headers are depends on where pages break. */
function marginsOf(sections: Section[]): Map<string, { optional: boolean }> {
  const margins = new Map<string, { optional: boolean }>();
  for (const [index, section] of sections.entries()) {
    for (const { type, relationship } of section.margins) {
      const isOnFirstPage = index === 0 && type === (section.hasTitlePage ? 'first' : 'default');
      if (isOnFirstPage || !margins.has(relationship)) margins.set(relationship, { optional: !isOnFirstPage });
    }
  }
  return margins;
}

async function readListLabels(contents: Package, entry: string, add: AddPassage): Promise<void> {
  if (!(await contents.mentions(entry, WORDY_LABEL))) return;
  await contents.walk(entry, {
    open(name, { val = '' }): void {
      if (name === 'lvlText') add({ text: val.replace(/%\d/g, ' '), optional: true, repeatable: true });
      if (name === 'numFmt' && /^(ordinal|cardinal)/.test(val)) add(UNKNOWN_TEXT);
    },
  });
}

/** An `altChunk`. Web pages and plain text are read, without the words that are not in Unicode. */
async function readIncludedFile(contents: Package, entry: string, add: AddPassage): Promise<void> {
  add(UNKNOWN_TEXT);
  if (!/\.(x?html?|txt)$/i.test(entry)) return;
  const bytes = await buffer(contents.chunks(entry));
  let text = decodeUnicode(bytes, encodingByFirstCharacter(bytes));
  if (!/\.txt$/i.test(entry)) {
    const { convert } = await import('html-to-text');
    const selectors = [
      { selector: 'a', format: 'inline' },
      ...['img', 'title', '[hidden]', '[style*="none"]'].map((selector) => ({ selector, format: 'skip' })),
      ...['li', 'ol', 'ul', 'td', 'th', 'blockquote'].map((selector) => ({ selector, format: 'block' })),
    ];
    text = convert(text, { wordwrap: false, selectors });
  }
  const words = text.split(/[ \t]/).filter((word) => !word.includes('\ufffd'));
  for (const line of words.join(' ').split('\n')) add({ text: line });
}

export function read({ path, options }: Source, add: AddPassage): Promise<void> {
  return withPackage(path, async (contents) => {
    const main = await contents.mainEntry();
    const related = await contents.relationships(main);
    const document: WordDocument = {
      styles: await readStyles(contents, entriesOf(related, 'styles')[0]),
      acceptChanges: options.trackedChanges === 'accept',
      notes: new Set(),
    };
    const body = new WordStory(document, add);
    await contents.walk(main, body);
    for (const chunk of body.chunks) await readIncludedFile(contents, related.get(chunk)?.entry ?? '', add);
    if (document.notes.size > 0) {
      const notes = [...entriesOf(related, 'footnotes'), ...entriesOf(related, 'endnotes')];
      for (const entry of notes) await contents.walk(entry, new WordStory(document, add));
    }
    for (const [relationship, { optional }] of marginsOf(body.sections)) {
      const addRepeatable: AddPassage = (passage) =>
        add({ ...passage, optional: optional || passage.optional, repeatable: true });
      await contents.walk(related.get(relationship)?.entry ?? '', new WordStory(document, addRepeatable));
    }
    for (const entry of entriesOf(related, 'numbering')) await readListLabels(contents, entry, add);
    await readSmartArt(contents, related, add);
    allowDrawnText(contents, add);
  });
}
