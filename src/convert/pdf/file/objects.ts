// Tolerant reading of PDF objects: in real files any entry can be missing or of the wrong type.
import { PDFArray, PDFDict, PDFHexString, PDFName, PDFNumber, PDFString, type PDFObject } from 'pdf-lib';

export const key = PDFName.of;

export function dictAt(dict: PDFDict | undefined, name: string): PDFDict | undefined {
  const value = dict?.lookup(key(name));
  return value instanceof PDFDict ? value : undefined;
}

/** The items of an array, references unresolved. */
export function itemsAt(dict: PDFDict | undefined, name: string): PDFObject[] {
  const value = dict?.lookup(key(name));
  return value instanceof PDFArray ? value.asArray() : [];
}

export function dictsAt(dict: PDFDict | undefined, name: string): PDFDict[] {
  return itemsAt(dict, name)
    .map((item) => dict?.context.lookup(item))
    .filter((item) => item instanceof PDFDict);
}

export function numberAt(dict: PDFDict | undefined, name: string): number | undefined {
  const value = dict?.lookup(key(name));
  return value instanceof PDFNumber ? value.asNumber() : undefined;
}

export function isString(value: PDFObject | undefined): value is PDFString | PDFHexString {
  return value instanceof PDFString || value instanceof PDFHexString;
}

/** The text of a string or a name. */
export function textOf(value: PDFObject | undefined): string | undefined {
  if (value instanceof PDFName) return value.decodeText();
  if (!isString(value)) return undefined;
  const bytes = Buffer.from(value.asBytes());
  // pdf-lib's own decoder overflows the stack on a long text.
  if (bytes.toString('hex', 0, 2) === 'feff') return new TextDecoder('utf-16be').decode(bytes);
  return bytes.toString('hex', 0, 3) === 'efbbbf' ? bytes.toString('utf8', 3) : value.decodeText();
}

export function textAt(dict: PDFDict | undefined, name: string): string | undefined {
  return textOf(dict?.lookup(key(name)));
}

export function stringOf(bytes: Uint8Array): PDFHexString {
  return PDFHexString.of(Buffer.from(bytes).toString('hex'));
}

export function ensureDict(dict: PDFDict, name: string): PDFDict {
  const found = dictAt(dict, name);
  if (found) return found;
  const made = dict.context.obj({});
  dict.set(key(name), dict.context.register(made));
  return made;
}

export function appendItems(dict: PDFDict, name: string, items: PDFObject[]): void {
  if (items.length > 0) dict.set(key(name), dict.context.obj([...itemsAt(dict, name), ...items]));
}

/** These nodes and all below them. Each comes once, also where damage has made the tree a circle. */
export function withKids(roots: PDFDict[]): PDFDict[] {
  const nodes = new Set(roots);
  for (const node of nodes) for (const kid of dictsAt(node, 'Kids')) nodes.add(kid);
  return [...nodes];
}

/** The entries of one of the catalog's name trees. */
export function readNames(catalog: PDFDict, tree: string): [string, PDFObject][] {
  const root = dictAt(dictAt(catalog, 'Names'), tree);
  return withKids(root ? [root] : []).flatMap((node) =>
    itemsAt(node, 'Names').flatMap((value, index, items): [string, PDFObject][] =>
      index % 2 ? [[textOf(catalog.context.lookup(items[index - 1])) ?? '', value]] : [],
    ),
  );
}

/** The first of `spell(2)`, `spell(3)` and so on that is free, unless `name` itself is. */
export function freeName(
  name: string,
  taken: { has(name: string): boolean },
  spell: (count: number) => string,
): string {
  let free = name;
  for (let count = 2; taken.has(free); count++) free = spell(count);
  return free;
}
