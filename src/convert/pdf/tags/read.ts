// Reads a structure tree (ISO 32000-1, section 14.7) as a list of its leaves in reading order, each of which knows
// its page and its ancestors. The parent tree says the same backwards, and is not read.
import { PDFArray, PDFBool, PDFDict, PDFNumber, type PDFDocument, type PDFObject } from 'pdf-lib';
import { dictAt, key, numberAt } from '../file/objects.ts';
import { valuesAt } from '../file/walk.ts';

export interface Element {
  dict: PDFDict;
  parent: Element | undefined;
  /** The positions of its first and its last leaf. */
  first: number;
  last: number;
}

/** Marked content, an annotation, or the nothing inside an empty element. */
export interface Leaf {
  position: number;
  element: Element;
  /** Of marked content: its number, and the form that it is in unless the page draws it. */
  mcid?: number;
  form?: PDFObject;
  /** An annotation, or a picture or form as a whole. */
  object?: PDFObject;
  /** An empty element that names no page is taken to be on that of the leaf before it. */
  isPageGuessed?: boolean;
}

export interface Tree {
  elements: Set<PDFDict>;
  leavesByPage: Map<PDFObject | undefined, Leaf[]>;
  /** Some content cannot be found, or the tree names none at all. */
  isDamaged: boolean;
}

type Visit = { kid: PDFObject; parent?: Element; page?: PDFObject } | { end: Element };

export function hasTags({ catalog }: PDFDocument): boolean {
  const kids = dictAt(catalog, 'StructTreeRoot')?.lookup(key('K'));
  return kids instanceof PDFDict || (kids instanceof PDFArray && kids.size() > 0);
}

export function claimsTags(document: PDFDocument): boolean {
  return hasTags(document) && dictAt(document.catalog, 'MarkInfo')?.lookup(key('Marked')) === PDFBool.True;
}

function pagesOfAnnotations(document: PDFDocument): Map<PDFObject | undefined, PDFObject> {
  return new Map(document.getPages().flatMap(({ node }) => valuesAt(node, 'Annots').map((it) => [it, node] as const)));
}

export function readTree(document: PDFDocument): Tree {
  const tree: Tree = { elements: new Set(), leavesByPage: new Map(), isDamaged: false };
  const annotationPages = pagesOfAnnotations(document);
  const firstPage = document.getPages()[0]?.node;
  const onlyPage = document.getPageCount() === 1 ? firstPage : undefined;
  let lastPage: PDFObject | undefined = firstPage;
  let count = 0;
  let contents = 0;

  function add(page: PDFObject | undefined, content: Omit<Leaf, 'position'>): void {
    const leaf = { ...content, position: count++ };
    if (!tree.leavesByPage.get(page)?.push(leaf)) tree.leavesByPage.set(page, [leaf]);
    lastPage = page ?? lastPage;
    if (leaf.mcid === undefined && !leaf.object) return;
    contents++;
    if (!page && !leaf.object) tree.isDamaged = true;
  }

  // From a list, because a tree can be deeper than the stack.
  const roots = valuesAt(dictAt(document.catalog, 'StructTreeRoot'), 'K');
  const waiting: Visit[] = roots.toReversed().map((kid) => ({ kid, page: onlyPage }));
  for (let visit = waiting.pop(); visit; visit = waiting.pop()) {
    if ('end' in visit) {
      const element = visit.end;
      const own = dictAt(element.dict, 'Pg');
      if (count === element.first) add(own ?? lastPage, { element, isPageGuessed: !own });
      element.last = count - 1;
      continue;
    }
    const { kid, parent } = visit;
    if (kid instanceof PDFNumber && parent) add(visit.page, { element: parent, mcid: kid.asNumber() });
    if (!(kid instanceof PDFDict)) continue;
    const page = dictAt(kid, 'Pg') ?? visit.page;
    const [mcid, object] = [numberAt(kid, 'MCID'), kid.lookup(key('Obj'))];
    if (parent && mcid !== undefined) add(page, { element: parent, mcid, form: kid.lookup(key('Stm')) });
    else if (parent && object) add(annotationPages.get(object) ?? page, { element: parent, object });
    else if (kid.has(key('S')) && !tree.elements.has(kid)) {
      tree.elements.add(kid);
      const element = { dict: kid, parent, first: count, last: count };
      waiting.push({ end: element });
      for (const child of valuesAt(kid, 'K').toReversed()) waiting.push({ kid: child, parent: element, page });
    }
  }
  if (contents === 0) tree.isDamaged = true;
  return tree;
}
