import {
  PDFArray,
  PDFCatalog,
  PDFDict,
  PDFName,
  PDFNull,
  PDFPageLeaf,
  PDFPageTree,
  PDFRawStream,
  PDFRef,
  PDFStream,
  type PDFContext,
  type PDFDocument,
  type PDFObject,
} from 'pdf-lib';
import { dictAt, key } from '../file/objects.ts';
import { Destinations } from './destinations.ts';
import { fieldResources, isOwner, Pruner } from './pruner.ts';

/** These point into the source's tags, and are set anew where those are copied. */
const TAG_KEYS = new Set(['StructParent', 'StructParents', 'SD'].map(key));
/** A page gets a new parent and list of annotations, and leaves its article threads behind. */
const PAGE_KEYS = new Set(['Parent', 'Annots', 'B'].map(key));
const RESOURCES = key('Resources');
const [DEST, D, S, GO_TO, KIDS] = [key('Dest'), key('D'), key('S'), key('GoTo'), key('Kids')];

/**
 * Copies objects from one document to another, each once, sharing the bytes of streams and leaving the source as it is.
 * Destinations become explicit, so their names cannot clash. No page comes along because something points to it.
 */
export class Copier {
  readonly destinations: Destinations;
  /** References to these objects of the source become null. */
  readonly leftOut = new Set<PDFObject | undefined>();
  #pruner: Pruner | undefined;
  readonly #from: PDFContext;
  readonly #to: PDFContext;
  readonly #pageRefs: Map<number, PDFRef>;
  readonly #refs = new Map<PDFObject, PDFRef>();
  readonly #waiting: [PDFRef, PDFObject][] = [];

  /** `pageRefs` says, by their index in the source, where the chosen pages will be. */
  constructor(source: PDFDocument, target: PDFDocument, pageRefs: Map<number, PDFRef>) {
    this.destinations = new Destinations(source);
    this.#from = source.context;
    this.#to = target.context;
    this.#pageRefs = pageRefs;
    for (const [index, { node }] of source.getPages().entries()) {
      const ref = pageRefs.get(index);
      if (ref) this.#refs.set(node, ref);
    }
  }

  /** From here on, a drawing that can be decoded takes along only the resources that it uses. */
  prune(): void {
    this.#pruner = new Pruner(this.#from);
  }

  /** The default resources of a form or field, as far as they are to be copied. */
  defaultResources(owner: PDFDict | undefined): PDFDict | undefined {
    const resources = dictAt(owner, 'DR');
    return resources && this.#pruner ? fieldResources(resources) : resources;
  }

  copy(object: PDFObject): PDFObject {
    return this.#finish(this.#copy(object));
  }

  /** The reference to the one copy of an object, even if the source holds it directly. */
  refer(object: PDFObject): PDFObject {
    return this.#finish(this.#refer(this.#from.lookup(object)));
  }

  /** The copy of an object of the source, if something that was copied has brought it along. */
  copyOf(object: PDFObject | undefined): PDFRef | undefined {
    return object && this.#refs.get(object);
  }

  /** A page without its annotations, and with what it inherited. */
  copyPage(page: PDFPageLeaf): PDFPageLeaf {
    const entries = page.asMap();
    for (const name of PAGE_KEYS) entries.delete(name);
    for (const name of PDFPageLeaf.InheritableEntries.map(key)) {
      const value = page.getInheritableAttribute(name);
      if (value) entries.set(name, value);
    }
    return this.#finish(PDFPageLeaf.fromMapWithContext(this.#copyEntries(this.#pruned(page, entries)), this.#to));
  }

  #pruned(owner: PDFDict | PDFStream, entries: Map<PDFName, PDFObject>): Map<PDFName, PDFObject> {
    if (!this.#pruner) return entries;
    const used = isOwner(owner) && entries.has(RESOURCES) && this.#pruner.resourcesUsed(owner);
    if (used) entries.set(RESOURCES, used);
    const defaults = owner instanceof PDFDict && this.defaultResources(owner);
    // A resource may be called DR too, and says what it is.
    if (defaults && !dictAt(owner, 'DR')?.has(key('Type'))) entries.set(key('DR'), defaults);
    return entries;
  }

  /** References are followed from a list, because a chain of them can be longer than the stack. */
  #finish<T>(copy: T): T {
    for (let next = this.#waiting.pop(); next; next = this.#waiting.pop())
      this.#to.assign(next[0], this.#copy(next[1]));
    return copy;
  }

  #refer(object: PDFObject | undefined): PDFObject {
    if (!object || this.leftOut.has(object)) return PDFNull;
    const known = this.#refs.get(object);
    if (known) return known;
    if (object instanceof PDFPageLeaf || object instanceof PDFPageTree || object instanceof PDFCatalog) return PDFNull;
    const ref = this.#to.nextRef();
    this.#refs.set(object, ref);
    this.#waiting.push([ref, object]);
    return ref;
  }

  #copy(object: PDFObject): PDFObject {
    if (object instanceof PDFRef) return this.#refer(this.#from.lookup(object));
    if (object instanceof PDFDict) return this.#copyDict(this.#pruned(object, object.asMap()));
    if (object instanceof PDFArray) return this.#arrayOf(object.asArray().map((item) => this.#copy(item)));
    if (!(object instanceof PDFStream)) return object;
    object.updateDict();
    const dict = this.#copyDict(this.#pruned(object, object.dict.asMap()));
    return PDFRawStream.of(dict, object.getContents());
  }

  #copyDict(entries: Map<PDFName, PDFObject>): PDFDict {
    return PDFDict.fromMapWithContext(this.#copyEntries(entries), this.#to);
  }

  #arrayOf(items: PDFObject[]): PDFArray {
    const array = PDFArray.withContext(this.#to);
    for (const item of items) array.push(item);
    return array;
  }

  #copyEntries(entries: Map<PDFName, PDFObject>): Map<PDFName, PDFObject> {
    for (const [name, value] of entries) {
      const copy = TAG_KEYS.has(name) ? PDFNull : this.#copyEntry(name, value, entries);
      if (copy === PDFNull) entries.delete(name);
      else entries.set(name, copy);
    }
    return entries;
  }

  #copyEntry(name: PDFName, value: PDFObject, entries: Map<PDFName, PDFObject>): PDFObject {
    if (name === DEST || (name === D && entries.get(S) === GO_TO)) {
      const destination = this.destinations.find(this.#from.lookup(value));
      const page = destination && this.#pageRefs.get(destination.pageIndex);
      return page ? this.#arrayOf([page, ...destination.view]) : PDFNull;
    }
    const kids = name === KIDS ? this.#from.lookup(value) : undefined;
    if (!(kids instanceof PDFArray)) return this.#copy(value);
    const copies = kids.asArray().map((kid) => this.#copy(kid));
    return this.#arrayOf(copies.filter((kid) => kid !== PDFNull));
  }
}
