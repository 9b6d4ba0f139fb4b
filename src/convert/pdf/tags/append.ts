// Copies the tags of chosen pages to the end of another document's structure tree. Classes become attributes.
// What PDF 2.0 adds to elements (namespaces, references and files) is left out.
import { PDFArray, PDFDict, PDFName, PDFNumber, type PDFDocument, type PDFObject, type PDFRef } from 'pdf-lib';
import { dictAt, isString, key, stringOf, textAt } from '../file/objects.ts';
import { valuesAt } from '../file/walk.ts';
import type { Copier } from '../merge/copier.ts';
import { claimsTags, hasTags, readTree, type Element, type Leaf } from './read.ts';
import { carryRole } from './roles.ts';
import { setLanguageIfNone, setTagClaim, TagWriter, type Tag } from './writer.ts';

export interface CopiedPage {
  /** Its index and its dictionary in the source. */
  index: number;
  node: PDFDict;
  /** Its index and its reference in the target. */
  place: number;
  ref: PDFRef;
  /** The copy of each of its annotations. */
  annotations: Map<PDFObject, PDFRef>;
  /** Other pages will come to stand before it. */
  followsGap: boolean;
}

/** These speak of all of an element's content. */
const TEXTS = ['Alt', 'ActualText', 'E', 'T'];
const PLACE_DIGITS = 8;

/** Within a run, pages keep their order, so that the source's reading order holds for it. */
function runsOf(pages: CopiedPage[]): CopiedPage[][] {
  const runs: CopiedPage[][] = [];
  for (const page of pages) {
    const run = runs.at(-1);
    if (run && !page.followsGap && page.index > (run.at(-1)?.index ?? 0)) run.push(page);
    else runs.push([page]);
  }
  return runs;
}

/** Copies the elements above the leaves of one run. */
class RunCopier {
  readonly #tags = new Map<Element, Tag>();
  readonly #ids = new Map<string, Tag>();
  readonly #sourceRoot: PDFDict | undefined;

  constructor(
    private readonly source: PDFDocument,
    private readonly writer: TagWriter,
    private readonly copier: Copier,
    /** Keeps the ids of this run apart from those of all others. */
    private readonly idPrefix: string,
  ) {
    this.#sourceRoot = dictAt(source.catalog, 'StructTreeRoot');
  }

  copy(leaves: { leaf: Leaf; page: CopiedPage }[], hasAllPages: boolean): void {
    const sure = leaves.filter(({ leaf }) => !leaf.isPageGuessed || hasAllPages);
    const ranks = new Map(sure.map(({ leaf }, rank) => [leaf.position, rank]));
    const isWhole = ({ first, last }: Element): boolean =>
      hasAllPages || (ranks.get(last) ?? NaN) - (ranks.get(first) ?? NaN) === last - first;
    for (const { leaf, page } of leaves) {
      const { element, mcid, form, object } = leaf;
      const copy = (object && page.annotations.get(object)) ?? this.copier.copyOf(object ?? form);
      // Such as a link to a page that is left out.
      if ((object ?? form) && !copy) continue;
      const tag = this.#tagFor(element, isWhole);
      if (mcid !== undefined) this.writer.addContent(tag, page.ref, mcid, copy);
      else if (copy) this.writer.addObject(tag, page.ref, copy);
    }
    this.writer.addIds(this.#ids);
  }

  #tagFor(element: Element, isWhole: (element: Element) => boolean): Tag {
    const missing: Element[] = [];
    for (let up = element.parent; up && !this.#tags.has(up); up = up.parent) missing.push(up);
    for (const ancestor of missing.reverse()) this.#copyElement(ancestor, isWhole(ancestor));
    return this.#tags.get(element) ?? this.#copyElement(element, isWhole(element));
  }

  /** An element that has lost content loses its texts, which may repeat what is gone. */
  #copyElement(element: Element, isWhole: boolean): Tag {
    const { dict, parent } = element;
    const type = dict.lookup(key('S'));
    const role = type instanceof PDFName ? carryRole(type, this.#sourceRoot, this.writer.root) : 'NonStruct';
    const tag = this.writer.add(role, parent && this.#tags.get(parent));
    this.#tags.set(element, tag);
    for (const name of isWhole ? TEXTS : []) {
      const text = dict.lookup(key(name));
      if (isString(text)) tag.dict.set(key(name), text);
    }
    const language = dict.lookup(key('Lang')) ?? (parent ? undefined : this.source.catalog.lookup(key('Lang')));
    if (isString(language)) tag.dict.set(key('Lang'), language);
    const id = this.#idOf(dict.lookup(key('ID')));
    if (id) this.#ids.set(id, tag);
    const attributes = this.#attributesOf(dict).map((own) => this.#copyAttributes(own, isWhole));
    const [only, second] = attributes;
    if (only) tag.dict.set(key('A'), second ? tag.dict.context.obj(attributes) : only);
    return tag;
  }

  /** Of two that disagree, the later holds. */
  #attributesOf(dict: PDFDict): PDFDict[] {
    const classes = valuesAt(dict, 'C').filter((name) => name instanceof PDFName);
    const shared = classes.flatMap((name) => valuesAt(dictAt(this.#sourceRoot, 'ClassMap'), name.decodeText()));
    return [...shared, ...valuesAt(dict, 'A')].filter((it) => it instanceof PDFDict);
  }

  #copyAttributes(attributes: PDFDict, isWhole: boolean): PDFDict {
    const { context } = this.writer.root;
    const copy = context.obj({});
    for (const name of attributes.keys()) {
      const value = attributes.lookup(name);
      if (name === key('Headers') && value instanceof PDFArray) {
        const ids = valuesAt(attributes, 'Headers').flatMap((id) => this.#idOf(id) ?? []);
        copy.set(name, context.obj(ids.map((id) => stringOf(Buffer.from(id, 'latin1')))));
      } else if (value && (isWhole || value instanceof PDFName || value instanceof PDFNumber)) {
        copy.set(name, this.copier.copy(value));
      }
    }
    return copy;
  }

  #idOf(id: PDFObject | undefined): string | undefined {
    return isString(id) ? this.idPrefix + Buffer.from(id.asBytes()).toString('latin1') : undefined;
  }
}

/**
 * For pages that were just added to the target. It then claims to be tagged only if all its pages are.
 * Answers false if the source claims to be tagged, but its tags are too damaged to be kept whole.
 */
export function appendTags(target: PDFDocument, source: PDFDocument, pages: CopiedPage[], copier: Copier): boolean {
  if (pages.length === 0) return true;
  if (!hasTags(source)) {
    setTagClaim(target, false);
    return true;
  }
  const wasTagged = pages[0]?.place === 0 || claimsTags(target);
  const { elements, leavesByPage, isDamaged } = readTree(source);
  // No attribute may bring along an element, and with it the whole tree.
  for (const element of elements) copier.leftOut.add(element);
  const writer = new TagWriter(target);
  for (const run of runsOf(pages)) {
    const leaves = run.flatMap((page) => (leavesByPage.get(page.node) ?? []).map((leaf) => ({ leaf, page })));
    leaves.sort((a, b) => a.leaf.position - b.leaf.position);
    const idPrefix = `p${String(run[0]?.place).padStart(PLACE_DIGITS, '0')}-`;
    new RunCopier(source, writer, copier, idPrefix).copy(leaves, run.length === source.getPageCount());
  }
  setLanguageIfNone(target, textAt(source.catalog, 'Lang'));
  setTagClaim(target, wasTagged && claimsTags(source) && !isDamaged);
  return !isDamaged || !claimsTags(source);
}
