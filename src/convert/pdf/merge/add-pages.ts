// pdf-lib's `addPage` walks all earlier pages for each new one, so the page tree is extended here.
import { PDFDict, PDFName, PDFPage, type PDFDocument, type PDFRef } from 'pdf-lib';
import { key } from '../file/objects.ts';
import type { Size } from '../pages/paper.ts';

/** What pdf-lib remembers about a document's pages. */
interface PageMemory {
  pageCount: number | undefined;
  pageCache: { invalidate(): void };
}

export function addPages(document: PDFDocument, refs: PDFRef[]): void {
  const { catalog, context } = document;
  const root = catalog.Pages();
  const count = document.getPageCount() + refs.length;
  root.set(key('Count'), context.obj(count));
  for (const ref of refs) {
    context.lookup(ref, PDFDict).set(PDFName.Parent, catalog.get(key('Pages')) ?? root);
    root.Kids().push(ref);
  }
  const memory = document as unknown as PageMemory;
  memory.pageCount = count;
  memory.pageCache.invalidate();
}

export function addBlankPage(document: PDFDocument, size: Size): PDFPage {
  const page = PDFPage.create(document);
  page.setSize(...size);
  addPages(document, [page.ref]);
  return page;
}
