import { PDFArray, PDFDict, PDFName, PDFPageLeaf, PDFStream, type PDFContext, type PDFObject } from 'pdf-lib';
import { damaged } from '../../damage.ts';
import { dictAt, dictsAt, key, textAt } from '../file/objects.ts';
import { drawingOf, isDrawing, operationsOf } from '../file/operations.ts';
import { bytesOf, dictOf, streamAt } from '../file/walk.ts';

/** A page, a Type 3 font, or the stream of a form, a pattern or an appearance. */
type Owner = PDFDict | PDFStream;
/** By kind of resource. */
type Names = Map<string, Set<PDFName>>;

const KINDS = new Map(
  Object.entries({
    XObject: ['Do'],
    Font: ['Tf'],
    ExtGState: ['gs'],
    ColorSpace: ['cs', 'CS', 'BI'],
    Pattern: ['scn', 'SCN'],
    Shading: ['sh'],
    Properties: ['BDC', 'DP'],
  }).flatMap(([kind, operators]) => operators.map((operator) => [operator, kind] as const)),
);
const NAME = /(?<=\/)[^\0\s()<>[\]{}/%]+(?=\s+(?:[-\d.]+\s+Tf|Do|gs|cs|CS|scn|SCN|sh|BDC|DP)\b)/g;
const ANY_NAME = /(?<=\/)[^\0\s()<>[\]{}/%]+/g;
/** These work without being named. */
const DEFAULT_SPACES = ['DefaultGray', 'DefaultRGB', 'DefaultCMYK'].map(key);

function valuesOf(dict: PDFDict | undefined): (PDFObject | undefined)[] {
  return dict?.values().map((value) => dict.context.lookup(value)) ?? [];
}

function namesIn(operand: PDFObject): PDFName[] {
  if (operand instanceof PDFDict) return operand.values().flatMap(namesIn);
  if (operand instanceof PDFArray) return operand.asArray().flatMap(namesIn);
  return operand instanceof PDFName ? [operand] : [];
}

export function isOwner(object: PDFObject | undefined): object is Owner {
  if (object instanceof PDFStream) return textAt(object.dict, 'Subtype') === 'Form' || isDrawing(object);
  return object instanceof PDFPageLeaf || (object instanceof PDFDict && textAt(object, 'Subtype') === 'Type3');
}

export function resourcesOf(owner: Owner): PDFDict | undefined {
  if (!(owner instanceof PDFPageLeaf)) return dictAt(dictOf(owner), 'Resources');
  const resources = owner.context.lookup(owner.getInheritableAttribute(key('Resources')));
  return resources instanceof PDFDict ? resources : undefined;
}

function streamsOf(owner: Owner): PDFStream[] {
  if (owner instanceof PDFStream || owner instanceof PDFPageLeaf) return drawingOf(owner);
  return valuesOf(dictAt(owner, 'CharProcs')).filter((glyph) => glyph instanceof PDFStream);
}

function namesSpelled(owner: Owner, pattern: RegExp): PDFName[] {
  const words = streamsOf(owner).flatMap((stream) => bytesOf(stream).toString('latin1').match(pattern) ?? []);
  return [...new Set(words)].map((word) => key(word));
}

function appearancesOf(page: PDFDict): Owner[] {
  return dictsAt(page, 'Annots')
    .flatMap((annotation) => valuesOf(dictAt(annotation, 'AP')))
    .flatMap((look) => (look instanceof PDFDict ? valuesOf(look) : [look]))
    .filter(isOwner);
}

/** Finds the resources that a drawing uses. Many writers give all pages one list, with every picture in it. */
export class Pruner {
  readonly #names = new Map<Owner, Names | undefined>();

  constructor(private readonly context: PDFContext) {}

  /** A new dictionary. Undefined where the drawing, or one within it, cannot be decoded. */
  resourcesUsed(owner: Owner): PDFDict | undefined {
    const names = this.#namesOf(owner);
    if (!names) return undefined;
    const used = this.context.obj({});
    for (const [kind, wanted] of names) {
      const list = dictAt(resourcesOf(owner), kind);
      const kept = new Map<PDFName, PDFObject>();
      for (const name of wanted) {
        const value = list?.get(name);
        if (value) kept.set(name, value);
      }
      if (kept.size > 0) used.set(key(kind), PDFDict.fromMapWithContext(kept, this.context));
    }
    return used;
  }

  #namesOf(owner: Owner): Names | undefined {
    if (this.#names.has(owner)) return this.#names.get(owner);
    const names: Names = new Map([['ColorSpace', new Set(DEFAULT_SPACES)]]);
    // Known before it is complete, since a damaged drawing may draw itself.
    this.#names.set(owner, names);
    try {
      this.#collect(owner, names);
    } catch {
      this.#names.set(owner, undefined);
    }
    return this.#names.get(owner);
  }

  #collect(owner: Owner, names: Names): void {
    const inner = new Set(owner instanceof PDFPageLeaf ? appearancesOf(owner) : []);
    const resources = resourcesOf(owner);
    const use = (kind: string, name: PDFName): void => {
      names.set(kind, (names.get(kind) ?? new Set<PDFName>()).add(name));
      const resource = dictAt(resources, kind)?.lookup(name);
      const mask = streamAt(dictAt(dictOf(resource), 'SMask'), 'G');
      for (const drawing of [resource, mask]) if (isOwner(drawing)) inner.add(drawing);
    };
    let spelled: RegExp | undefined;
    try {
      for (const { operator, operands } of operationsOf(streamsOf(owner), this.context)) {
        // Where such a picture ends is a guess, which may have passed over operators.
        if (operator === 'BI') spelled = NAME;
        const kind = KINDS.get(operator);
        if (kind) for (const name of operands.flatMap(namesIn)) use(kind, name);
      }
    } catch {
      // A viewer may read on past the damage, but can draw only what is named.
      spelled = ANY_NAME;
    }
    for (const name of spelled ? namesSpelled(owner, spelled) : [])
      for (const kind of new Set(KINDS.values())) use(kind, name);
    for (const drawing of inner) {
      const wanted = this.#namesOf(drawing);
      if (!wanted) throw damaged('a drawing cannot be decoded');
      // What a drawing lacks, viewers look for in the one around it.
      for (const [kind, list] of wanted) {
        for (const name of list) if (!dictAt(resourcesOf(drawing), kind)?.has(name)) use(kind, name);
      }
    }
  }
}

/** What fields need of a form's default resources, which some writers share with the pages. */
export function fieldResources(resources: PDFDict): PDFDict {
  const kept = resources.entries().filter(([name]) => name === key('Font') || name === key('Encoding'));
  return PDFDict.fromMapWithContext(new Map(kept), resources.context);
}
