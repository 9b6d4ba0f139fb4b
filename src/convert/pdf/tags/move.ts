// Keeps tags true where pages move.
import { PDFNumber, type PDFDict, type PDFDocument, type PDFObject, type PDFPage, type PDFRef } from 'pdf-lib';
import { dictAt, itemsAt, key } from '../file/objects.ts';
import { dictOf } from '../file/walk.ts';
import { hasTags, readTree } from './read.ts';

/** For a page, tagged by a `TagWriter`, whose content has become a form on another page. */
export function moveTagsIntoForm(document: PDFDocument, page: PDFPage, form: PDFRef, newPage: PDFRef): void {
  const { context } = document;
  const parents = page.node.get(key('StructParents'));
  if (!parents) return;
  dictOf(context.lookup(form))?.set(key('StructParents'), parents);
  const leaves = readTree(document).leavesByPage.get(page.node) ?? [];
  for (const element of new Set(leaves.map((leaf) => leaf.element.dict))) {
    const isOnPage = (dict: PDFDict | undefined): boolean => dictAt(dict, 'Pg') === page.node;
    const kids = itemsAt(element, 'K').map((kid) => {
      const reference = dictOf(kid);
      const mcid = isOnPage(reference) ? reference?.get(key('MCID')) : isOnPage(element) && kid;
      return mcid instanceof PDFNumber ? context.obj({ Type: 'MCR', Pg: newPage, Stm: form, MCID: mcid }) : kid;
    });
    element.set(key('K'), context.obj(kids));
    if (isOnPage(element)) element.set(key('Pg'), newPage);
  }
}

/** After pages have changed places: the topmost elements follow their first pages. */
export function sortTagsByPage(document: PDFDocument): void {
  if (!hasTags(document)) return;
  const { catalog, context } = document;
  const { leavesByPage } = readTree(document);
  const firstPages = new Map<PDFObject | undefined, number>();
  for (const [index, { node }] of document.getPages().entries()) {
    for (const { element } of leavesByPage.get(node) ?? []) {
      for (let up = element as typeof element | undefined; up && !firstPages.has(up.dict); up = up.parent) {
        firstPages.set(up.dict, index);
      }
    }
  }
  const root = dictAt(catalog, 'StructTreeRoot');
  const pageOf = (kid: PDFObject): number => firstPages.get(context.lookup(kid)) ?? 0;
  root?.set(key('K'), context.obj(itemsAt(root, 'K').sort((a, b) => pageOf(a) - pageOf(b))));
}
