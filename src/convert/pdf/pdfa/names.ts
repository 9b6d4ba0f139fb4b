// From part 2 on, the names of fonts, inks and tags must be UTF-8 (ISO 19005-2, section 6.1.8).
import { isUtf8 } from 'node:buffer';
import { PDFArray, PDFDict, PDFName, type PDFObject } from 'pdf-lib';
import { dictAt, key } from '../file/objects.ts';

/** A name that is not UTF-8, and how to put another in its place. */
interface BadName {
  name: PDFName;
  replace(name: PDFName): void;
}

function isBad(name: PDFObject | undefined): name is PDFName {
  return name instanceof PDFName && name.asString().includes('#') && !isUtf8(name.asBytes());
}

function inItems(array: PDFObject | undefined): BadName[] {
  if (!(array instanceof PDFArray)) return [];
  return array.asArray().flatMap((_, index): BadName[] => {
    const name = array.lookup(index);
    return isBad(name) ? [{ name, replace: (better) => array.set(index, better) }] : [];
  });
}

function inValues(dict: PDFDict | undefined, entries: PDFName[]): BadName[] {
  return entries.flatMap((entry): BadName[] => {
    const name = dict?.lookup(entry);
    return isBad(name) ? [{ name, replace: (better) => dict?.set(entry, better) }] : [];
  });
}

function inKeys(dict: PDFDict | undefined): BadName[] {
  return (dict?.keys() ?? []).filter(isBad).map((name) => ({
    name,
    replace(better: PDFName): void {
      const value = dict?.get(name);
      dict?.delete(name);
      if (value) dict?.set(better, value);
    },
  }));
}

const NAMING_ENTRIES = ['BaseFont', 'FontName', 'S'].map(key);

export function badNamesIn(object: PDFObject): BadName[] {
  if (object instanceof PDFArray) {
    if (object.get(0) === key('Separation')) return inItems(object);
    return object.get(0) === key('DeviceN') ? inItems(object.lookup(1)) : [];
  }
  if (!(object instanceof PDFDict)) return [];
  const roles = dictAt(object, 'RoleMap');
  return [
    ...inValues(object, NAMING_ENTRIES),
    ...inValues(roles, roles?.keys() ?? []),
    ...inKeys(roles),
    ...inKeys(dictAt(object, 'Colorants')),
    ...inItems(object.lookup(key('Components'))),
  ];
}

export function nameOf(bytes: Uint8Array): PDFName {
  return key(Buffer.from(bytes).toString('hex').toUpperCase().replace(/../g, '#$&'));
}

/** A name says nothing of its code page. Latin-1 is the likeliest, and keeps different names different. */
export function mendNames(objects: PDFObject[]): void {
  for (const object of objects) {
    for (const bad of badNamesIn(object)) {
      bad.replace(nameOf(Buffer.from(Buffer.from(bad.name.asBytes()).toString('latin1'))));
    }
  }
}
