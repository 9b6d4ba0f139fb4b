// From part 2 on, all spot colours of one name must be defined alike (ISO 19005-2, section 6.2.4.4).
// Two files that each conform break this rule as soon as they are merged.
import { createHash } from 'node:crypto';
import { PDFArray, PDFDict, PDFName, PDFStream, type PDFDocument, type PDFObject } from 'pdf-lib';
import { dictAt, freeName, key } from '../file/objects.ts';
import { reachable, readableBytes } from '../file/walk.ts';
import { nameOf } from './names.ts';

/** The places in a Separation array. */
const [NAME, ALTERNATE, TINT] = [1, 2, 3];
/** These mean "every ink" and "no ink", so another name would change the page. */
const SPECIAL = ['All', 'None'];
const CODING = ['Length', 'Filter', 'DecodeParms'].map(key);

function isInk(object: PDFObject | undefined): object is PDFArray {
  if (!(object instanceof PDFArray) || object.size() !== 4) return false;
  return object.lookup(0) === key('Separation') && object.lookup(NAME) instanceof PDFName;
}

function inkName(ink: PDFArray): string {
  return ink.lookup(NAME, PDFName).decodeText();
}

/** The same text for the same content, wherever it is stored. `above` guards against circles. */
function spell(object: PDFObject | undefined, above: PDFObject[]): string {
  if (!object || above.includes(object)) return '';
  const inner = (item: PDFObject | undefined): string => spell(item, [...above, object]);
  if (object instanceof PDFArray)
    return `[${object
      .asArray()
      .map((_, at) => inner(object.lookup(at)))
      .join(' ')}]`;
  if (object instanceof PDFStream) {
    const bytes = readableBytes(object) ?? object.getContents();
    return inner(object.dict) + createHash('sha256').update(bytes).digest('hex');
  }
  if (!(object instanceof PDFDict)) return object.toString();
  const names = object.keys().filter((name) => !CODING.includes(name));
  const entries = names.map((name) => `${name.asString()} ${inner(object.lookup(name))}`);
  return `<<${entries.sort().join(' ')}>>`;
}

function definitionOf(ink: PDFArray): string {
  return [ALTERNATE, TINT].map((place) => spell(ink.lookup(place), [ink])).join(' ');
}

export function hasClashingInks(objects: PDFObject[]): boolean {
  const definitions = new Map<string, string>();
  for (const ink of objects.filter(isInk)) {
    const definition = definitionOf(ink);
    if (definition !== (definitions.get(inkName(ink)) ?? definition)) return true;
    definitions.set(inkName(ink), definition);
  }
  return false;
}

function copyInk(from: PDFArray, to: PDFArray): void {
  for (const place of [NAME, ALTERNATE, TINT]) to.set(place, from.get(place));
}

/** Gives each further definition of an ink a name of its own, such as "Logo 2", so that every colour stays. */
export function mendInks({ context, catalog }: PDFDocument, objects: PDFObject[]): void {
  if (!objects.some(isInk)) return;
  const taken = new Set(objects.filter(isInk).map(inkName));
  const byName = new Map<string, PDFArray>();
  const byDefinition = new Map<string, PDFArray>();
  for (const ink of reachable(context, [catalog], ['Colorants']).filter(isInk)) {
    const name = inkName(ink);
    const identity = SPECIAL.includes(name) ? name : `${name} ${definitionOf(ink)}`;
    const twin = byDefinition.get(identity);
    if (twin) {
      copyInk(twin, ink);
      continue;
    }
    byDefinition.set(identity, ink);
    const free = byName.has(name) ? freeName(name, taken, (count) => `${name} ${count}`) : name;
    taken.add(free);
    byName.set(free, ink);
    ink.set(NAME, nameOf(Buffer.from(free, 'latin1')));
  }
  // The inks that describe a mixture paint nothing, so they can follow those that do.
  for (const object of objects) {
    const colorants = object instanceof PDFDict ? dictAt(object, 'Colorants') : undefined;
    for (const entry of colorants?.keys() ?? []) {
      const ink = colorants?.lookup(entry);
      if (!isInk(ink)) continue;
      const first = byName.get(entry.decodeText()) ?? ink;
      byName.set(entry.decodeText(), first);
      colorants?.set(entry, first);
    }
  }
}
