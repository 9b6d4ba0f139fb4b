import { PDFBool, PDFHexString, PDFName, type PDFDocument } from 'pdf-lib';
import { dictAt, dictsAt, ensureDict, key, textAt } from '../file/objects.ts';
import { setLanguageIfNone } from './writer.ts';

/** What a screen reader needs beside the tags: a language, the title in the window, and links that say where they lead. */
export function finishTagged(document: PDFDocument, language: string): void {
  setLanguageIfNone(document, language);
  ensureDict(document.catalog, 'ViewerPreferences').set(key('DisplayDocTitle'), PDFBool.True);
  for (const { node } of document.getPages()) {
    const annotations = dictsAt(node, 'Annots');
    // Only a name counts as an order of tabbing.
    const hasOrder = node.lookup(key('Tabs')) instanceof PDFName;
    if (annotations.length > 0 && !hasOrder) node.set(key('Tabs'), key('S'));
    for (const annotation of annotations) {
      const address = textAt(dictAt(annotation, 'A'), 'URI');
      if (address && !annotation.has(key('Contents'))) annotation.set(key('Contents'), PDFHexString.fromText(address));
    }
  }
}
