// Adds to a document's structure tree (ISO 32000-1, section 14.7), and keeps the parent tree in step with it.
import { PDFArray, PDFDict, PDFHexString, PDFNull, PDFNumber } from 'pdf-lib';
import type { PDFContext, PDFDocument, PDFName, PDFObject, PDFRef } from 'pdf-lib';
import { dictsAt, ensureDict, itemsAt, key, numberAt, stringOf } from '../file/objects.ts';
import { dictOf, remove } from '../file/walk.ts';
import { claimsTags } from './read.ts';

export interface Tag {
  ref: PDFRef;
  dict: PDFDict;
  kids: PDFArray;
}

// A stream's list of parents is as long as its highest number.
const HIGHEST_MCID = 1_000_000;

/** The list in an entry, which becomes one if it is a single value. */
function ensureList(dict: PDFDict, name: string): PDFArray {
  const found = dict.lookup(key(name));
  if (found instanceof PDFArray) return found;
  const single = dict.get(key(name));
  const list = dict.context.obj(single ? [single] : []);
  dict.set(key(name), list);
  return list;
}

/** The keys and values of a name or number tree, which from here on has one node. */
function flattened(tree: PDFDict, name: 'Nums' | 'Names'): PDFArray {
  const itemsOf = (node: PDFDict): PDFObject[] => [...itemsAt(node, name), ...dictsAt(node, 'Kids').flatMap(itemsOf)];
  if (tree.has(key('Kids'))) tree.set(key(name), tree.context.obj(itemsOf(tree)));
  remove(tree, 'Kids', 'Limits');
  return ensureList(tree, name);
}

export function setTagClaim({ catalog, context }: PDFDocument, isTagged: boolean): void {
  if (isTagged) catalog.set(key('MarkInfo'), context.obj({ Marked: true }));
  else remove(catalog, 'MarkInfo');
}

export function setLanguageIfNone({ catalog }: PDFDocument, language: string | undefined): void {
  if (language && !catalog.has(key('Lang'))) catalog.set(key('Lang'), PDFHexString.fromText(language));
}

export class TagWriter {
  readonly root: PDFDict;
  readonly #context: PDFContext;
  readonly #top: Tag;
  readonly #parentTree: PDFArray;
  readonly #parents = new Map<PDFRef, PDFArray>();

  constructor({ catalog, context }: PDFDocument) {
    this.#context = context;
    this.root = ensureDict(catalog, 'StructTreeRoot');
    this.root.set(key('Type'), key('StructTreeRoot'));
    this.#top = {
      ref: catalog.get(key('StructTreeRoot')) as PDFRef,
      dict: this.root,
      kids: ensureList(this.root, 'K'),
    };
    this.#parentTree = flattened(ensureDict(this.root, 'ParentTree'), 'Nums');
  }

  /** A new element, as the last kid of its parent or of the root. */
  add(type: PDFName | string, parent: Tag = this.#top): Tag {
    const kids = this.#context.obj([]);
    const dict = this.#context.obj({ Type: 'StructElem', S: type, P: parent.ref, K: kids });
    const ref = this.#context.register(dict);
    parent.kids.push(ref);
    return { ref, dict, kids };
  }

  /** Gives the element the content with this number, on the page or in a form that the page draws. */
  addContent(tag: Tag, page: PDFRef, mcid: number, form?: PDFRef): void {
    if (!Number.isInteger(mcid) || mcid < 0 || mcid > HIGHEST_MCID) return;
    if (!tag.dict.has(key('Pg'))) tag.dict.set(key('Pg'), page);
    const isPlain = !form && tag.dict.get(key('Pg')) === page;
    tag.kids.push(isPlain ? PDFNumber.of(mcid) : this.#context.obj({ Type: 'MCR', Pg: page, Stm: form, MCID: mcid }));
    const parents = this.#parentsOf(form ?? page);
    while (parents.size() <= mcid) parents.push(PDFNull);
    parents.set(mcid, tag.ref);
  }

  /** Gives the element an annotation, or a picture or form as a whole. */
  addObject(tag: Tag, page: PDFRef, object: PDFRef): void {
    if (!tag.dict.has(key('Pg'))) tag.dict.set(key('Pg'), page);
    tag.kids.push(this.#context.obj({ Type: 'OBJR', Pg: page, Obj: object }));
    this.#enter(object, 'StructParent', tag.ref);
  }

  /** Takes content for a page that only this writer tags, and answers with the operator that opens it. */
  mark(tag: Tag, page: PDFRef): string {
    const mcid = this.#parentsOf(page).size();
    this.addContent(tag, page, mcid);
    return `${String(tag.dict.get(key('S')))} <</MCID ${mcid}>> BDC\n`;
  }

  /** The ids must sort behind all that the document has. */
  addIds(tags: Map<string, Tag>): void {
    if (tags.size === 0) return;
    const names = flattened(ensureDict(this.root, 'IDTree'), 'Names');
    for (const [id, { dict, ref }] of [...tags].sort(([a], [b]) => (a < b ? -1 : 1))) {
      const name = stringOf(Buffer.from(id, 'latin1'));
      dict.set(key('ID'), name);
      names.push(name);
      names.push(ref);
    }
  }

  #parentsOf(owner: PDFRef): PDFArray {
    const known = this.#parents.get(owner);
    if (known) return known;
    const parents = this.#context.obj([]);
    this.#parents.set(owner, parents);
    this.#enter(owner, 'StructParents', this.#context.register(parents));
    return parents;
  }

  #enter(owner: PDFRef, entry: string, parent: PDFRef): void {
    const size = this.#parentTree.size();
    const last = size > 1 ? this.#parentTree.lookup(size - 2) : undefined;
    const afterLast = last instanceof PDFNumber ? last.asNumber() + 1 : 0;
    const number = Math.max(afterLast, numberAt(this.root, 'ParentTreeNextKey') ?? 0);
    dictOf(this.#context.lookup(owner))?.set(key(entry), PDFNumber.of(number));
    this.#parentTree.push(PDFNumber.of(number));
    this.#parentTree.push(parent);
    this.root.set(key('ParentTreeNextKey'), PDFNumber.of(number + 1));
  }
}

/** For annotations that are added to a document which claims to be tagged. Their elements come last in the reading order. */
export function tagAnnotations(
  document: PDFDocument,
  page: PDFRef,
  annotations: PDFRef[],
  type: 'Link' | 'Annot',
): void {
  if (annotations.length === 0 || !claimsTags(document)) return;
  const writer = new TagWriter(document);
  for (const annotation of annotations) writer.addObject(writer.add(type), page, annotation);
  document.context.lookup(page, PDFDict).set(key('Tabs'), key('S'));
}
