// The text of PowerPoint's OOXML files (ECMA-376, part 1, 19). Hidden slides, notes and comments are not printed.
import type { AddPassage, Source } from '../stored.ts';
import { allowDrawnText, DrawingText, readSmartArt } from './drawing-text.ts';
import { entriesOf, withPackage, type Package } from './package.ts';

async function listSlides(contents: Package): Promise<string[]> {
  const main = await contents.mainEntry();
  const relationships = await contents.relationships(main);
  const slides: string[] = [];
  await contents.walk(main, {
    open(name, { relationship = '' }): void {
      const slide = name === 'sldId' && relationships.get(relationship);
      if (slide) slides.push(slide.entry);
    },
  });
  return slides;
}

export function read({ path }: Source, add: AddPassage): Promise<void> {
  return withPackage(path, async (contents) => {
    const backgrounds = new Set<string>();
    for (const slide of await listSlides(contents)) {
      const text = new DrawingText(add);
      await contents.walk(slide, text);
      if (text.hidden) continue;
      const relationships = await contents.relationships(slide);
      await readSmartArt(contents, relationships, add);
      for (const layout of entriesOf(relationships, 'slideLayout')) backgrounds.add(layout);
    }
    // The masters join the set while it is walked.
    for (const entry of backgrounds) {
      await contents.walk(entry, new DrawingText(({ text }) => add({ text, optional: true, repeatable: true })));
      for (const master of entriesOf(await contents.relationships(entry), 'slideMaster')) backgrounds.add(master);
    }
    allowDrawnText(contents, add);
  });
}
