import type { PDFDict, PDFPage } from 'pdf-lib';
import { dictAt, dictsAt, itemsAt, textAt, textOf } from '../../pdf/file/objects.ts';

/** A widget may leave its field's name and value to its parents. */
function fieldText(widget: PDFDict): string | undefined {
  const chain = new Set([widget]);
  for (const node of chain) chain.add(dictAt(node, 'Parent') ?? node);
  const values = (node: PDFDict): string => textAt(node, 'V') ?? itemsAt(node, 'V').map(textOf).join(', ');
  const value = [...chain].map(values).find(Boolean);
  const name = [...chain].map((node) => textAt(node, 'T')).find(Boolean);
  return value && name ? `${name}: ${value}` : value;
}

/** The values of a page's form fields and the words of its comments, which are no part of its own text. */
export function annotationTexts({ node }: PDFPage): string[] {
  return dictsAt(node, 'Annots').flatMap((annotation) => {
    const type = textAt(annotation, 'Subtype');
    if (type === 'Link' || type === 'Popup') return [];
    const text = type === 'Widget' ? fieldText(annotation) : textAt(annotation, 'Contents');
    return text?.replace(/\r\n?|\f/g, '\n') ?? [];
  });
}
