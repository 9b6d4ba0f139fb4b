// What a viewer shows in the place of a page's number, such as "iv" or "A-3".
import { PDFDict, PDFHexString, PDFNumber, type PDFDocument, type PDFObject } from 'pdf-lib';
import { appendItems, dictAt, ensureDict, itemsAt, key, numberAt, textAt, withKids } from '../file/objects.ts';

export interface PageLabel {
  /** PDF's letter for the kind of numerals. Without one, the label is only its prefix. */
  style: string | undefined;
  prefix: string;
  number: number;
}

function plainLabel(index: number): PageLabel {
  return { style: 'D', prefix: '', number: index + 1 };
}

function isSame(a: PageLabel, b: PageLabel): boolean {
  return a.style === b.style && a.prefix === b.prefix && a.number === b.number;
}

/** By the index of their first page. */
function rangesOf({ catalog, context }: PDFDocument): Map<number, PDFDict> {
  const root = dictAt(catalog, 'PageLabels');
  const ranges = new Map<number, PDFDict>();
  for (const node of withKids(root ? [root] : [])) {
    const items = itemsAt(node, 'Nums').map((item) => context.lookup(item));
    for (let at = 0; at < items.length; at += 2) {
      const [first, range] = [items[at], items[at + 1]];
      if (first instanceof PDFNumber && range instanceof PDFDict) ranges.set(first.asNumber(), range);
    }
  }
  return ranges;
}

/** One for each page, or none where they would only count the pages from 1. */
export function readLabels(document: PDFDocument): PageLabel[] {
  const ranges = rangesOf(document);
  if (ranges.size === 0) return [];
  let label = plainLabel(-1);
  const labels = document.getPageIndices().map((index) => {
    const range = ranges.get(index);
    const number = range ? Math.max(1, Math.trunc(numberAt(range, 'St') ?? 1)) : label.number + 1;
    label = range ? { style: textAt(range, 'S'), prefix: textAt(range, 'P') ?? '', number } : { ...label, number };
    return label;
  });
  return labels.every((one, index) => isSame(one, plainLabel(index))) ? [] : labels;
}

/** Labels the last pages, from the index `offset` on. A page without a label shows its number in this document. */
export function appendLabels(document: PDFDocument, offset: number, labels: (PageLabel | undefined)[]): void {
  const { catalog, context } = document;
  const labelled = catalog.has(key('PageLabels'));
  if (!labelled && !labels.some(Boolean)) return;
  const items: PDFObject[] = labelled || offset === 0 ? [] : [PDFNumber.of(0), context.obj({ S: 'D' })];
  let next: PageLabel | undefined;
  for (const [at, own] of labels.entries()) {
    const label = own ?? plainLabel(offset + at);
    if (!next || !isSame(label, next)) {
      const P = label.prefix ? PDFHexString.fromText(label.prefix) : undefined;
      items.push(PDFNumber.of(offset + at), context.obj({ S: label.style, P, St: label.number }));
    }
    next = { ...label, number: label.number + 1 };
  }
  appendItems(ensureDict(catalog, 'PageLabels'), 'Nums', items);
}

export function removeLabels({ catalog }: PDFDocument): void {
  catalog.delete(key('PageLabels'));
}
