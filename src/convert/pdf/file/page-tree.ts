import { PDFArray, PDFDict, PDFName, PDFNull, PDFPageLeaf, PDFPageTree, PDFRef, type PDFObject } from 'pdf-lib';
import { checkLimit, type Limits } from '../../limits.ts';
import { itemsAt, key, numberAt, textAt } from './objects.ts';

const INHERITED = PDFPageLeaf.InheritableEntries.map(key);
/** What viewers take for a page that names no size. */
const LETTER = [0, 0, 612, 792];

/**
 * Replaces the page tree by one node whose pages inherit nothing, as pdf-lib's own classes.
 * Answers with the pages, and with whether the old tree counted them right. Throws if one is missing.
 */
export function flattenPages(catalog: PDFDict, limits?: Limits): { pages: PDFPageLeaf[]; counted: boolean } {
  const { context } = catalog;
  const top = catalog.get(key('Pages'));
  const rootRef = context.nextRef();
  const pages = new Map<PDFRef, PDFPageLeaf>();
  const seen = new Set<PDFDict>();
  const miscounted: PDFDict[] = [];

  function visit(item: PDFObject | undefined, inherited: Map<PDFName, PDFObject>): void {
    const node = context.lookup(item);
    if (item === PDFNull) return;
    if (!(node instanceof PDFDict) || node === catalog) throw new Error('pages of the PDF are missing');
    const type = textAt(node, 'Type');
    if (type !== 'Page' && (type === 'Pages' || node.has(key('Kids')))) return visitKids(node, inherited);
    if (limits) checkLimit(limits, 'maxPages', pages.size + 1);
    const page = PDFPageLeaf.fromMapWithContext(node.asMap(), context);
    for (const [name, value] of inherited) if (!page.has(name)) page.set(name, value);
    page.set(PDFName.Type, PDFName.Page);
    page.set(PDFName.Parent, rootRef);
    const contents = page.lookup(PDFName.Contents);
    const streams = contents instanceof PDFArray ? contents.asArray() : [page.get(PDFName.Contents)];
    if (streams.some((stream) => stream && !context.lookup(stream))) {
      throw new Error(`the content of page ${pages.size + 1} is missing`);
    }
    // A page that is listed twice is shown twice.
    pages.set(item instanceof PDFRef && !pages.has(item) ? item : context.nextRef(), page);
  }

  function visitKids(node: PDFDict, above: Map<PDFName, PDFObject>): void {
    if (seen.has(node)) throw new Error('the pages of the PDF are listed in a circle');
    seen.add(node);
    if (!node.lookup(key('Kids'))) throw new Error('pages of the PDF are missing');
    const inherited = new Map([
      ...above,
      ...node.entries().filter(([name]) => INHERITED.includes(name) && node.has(name)),
    ]);
    const before = pages.size;
    for (const kid of itemsAt(node, 'Kids')) visit(kid, inherited);
    if (numberAt(node, 'Count') !== pages.size - before) miscounted.push(node);
  }

  const fallbacks: [PDFName, PDFObject][] = [
    [PDFName.MediaBox, context.obj(LETTER)],
    [PDFName.Resources, context.register(context.obj({}))],
  ];
  visit(top, new Map(fallbacks));
  for (const [ref, page] of pages) context.assign(ref, page);
  const root = context.obj({ Type: 'Pages', Kids: [...pages.keys()], Count: pages.size });
  context.assign(rootRef, PDFPageTree.fromMapWithContext(root.asMap(), context));
  catalog.set(key('Pages'), rootRef);
  return { pages: [...pages.values()], counted: miscounted.length === 0 };
}
