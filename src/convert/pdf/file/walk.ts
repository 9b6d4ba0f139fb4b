import { PDFArray, PDFDict, PDFRawStream, PDFRef, PDFStream, type PDFContext, type PDFObject } from 'pdf-lib';
import { key, textOf } from './objects.ts';
import { ObjectReader } from './object-reader.ts';

/** All objects that the roots lead to, each once, and none by way of the `skipped` keys. */
export function reachable(context: PDFContext, roots: (PDFObject | undefined)[], skipped: string[] = []): PDFObject[] {
  const found = new Set<PDFObject>();
  const barred = new Set(skipped.map(key));
  const add = (item: PDFObject | undefined): void => {
    const object = item instanceof PDFRef ? context.lookup(item) : item;
    if (object) found.add(object);
  };
  roots.forEach(add);
  for (const object of found) {
    if (object instanceof PDFArray) object.asArray().forEach(add);
    else for (const [name, value] of dictOf(object)?.entries() ?? []) if (!barred.has(name)) add(value);
  }
  return [...found];
}

export function dictOf(object: PDFObject | undefined): PDFDict | undefined {
  if (object instanceof PDFStream) return object.dict;
  return object instanceof PDFDict ? object : undefined;
}

export function streamAt(dict: PDFDict | undefined, name: string): PDFStream | undefined {
  const value = dict?.lookup(key(name));
  return value instanceof PDFStream ? value : undefined;
}

/** The resolved items of an entry that may be one value or an array of them. */
export function valuesAt(dict: PDFDict | undefined, name: string): PDFObject[] {
  const value = dict?.lookup(key(name));
  if (value instanceof PDFArray) return value.asArray().flatMap((item) => dict?.context.lookup(item) ?? []);
  return value ? [value] : [];
}

export function filtersOf(dict: PDFDict): string[] {
  return valuesAt(dict, 'Filter').flatMap((filter) => textOf(filter) ?? []);
}

export function remove(dict: PDFDict | undefined, ...names: string[]): void {
  for (const name of names) dict?.delete(key(name));
}

export function bytesOf(stream: PDFStream): Buffer {
  stream.updateDict();
  return new ObjectReader(Buffer.alloc(0)).decode(PDFRawStream.of(stream.dict, stream.getContents()));
}

/** Undefined where the stream is missing or damaged. */
export function readableBytes(stream: PDFStream | undefined): Buffer | undefined {
  try {
    return stream && bytesOf(stream);
  } catch {
    return undefined;
  }
}
