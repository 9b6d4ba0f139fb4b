import { PDFHexString } from 'pdf-lib';
import type { Pdf } from '../document.ts';
import { itemsAt, key } from '../file/objects.ts';
import { setLanguageIfNone, setTagClaim, TagWriter } from './writer.ts';

/** Tags all that each page draws as one figure, for which a screen reader says the name. */
export function tagPagesAsFigures(pdf: Pdf, name: string, language: string): void {
  const document = pdf.edit();
  const { context } = document;
  const writer = new TagWriter(document);
  const top = writer.add('Document');
  const end = context.register(context.stream('\nEMC\n'));
  for (const { node, ref } of document.getPages()) {
    const figure = writer.add('Figure', top);
    figure.dict.set(key('Alt'), PDFHexString.fromText(name));
    const start = context.register(context.stream(writer.mark(figure, ref)));
    const list = itemsAt(node, 'Contents');
    node.set(key('Contents'), context.obj([start, ...(list.length > 0 ? list : [node.get(key('Contents'))]), end]));
  }
  setLanguageIfNone(document, language);
  setTagClaim(document, true);
}
