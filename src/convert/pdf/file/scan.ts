import { PDFDict, PDFRawStream, type PDFRef } from 'pdf-lib';
import { rethrowLimit, type Limits } from '../../limits.ts';
import { textAt } from './objects.ts';
import { ObjectReader } from './object-reader.ts';

function readObject(body: ObjectReader, ref: PDFRef): void {
  const object = body.object();
  const type = object instanceof PDFRawStream ? textAt(object.dict, 'Type') : undefined;
  if (object instanceof PDFRawStream && type === 'XRef') body.trailers.unshift(object.dict);
  const packed = object instanceof PDFRawStream && type === 'ObjStm' ? body.unpack(object) : [];
  for (const [each, value] of [[ref, object] as const, ...packed]) {
    body.context.assign(each, value);
    body.broken.delete(each);
  }
}

/** Finds the objects of a file whose cross-references are wrong. Of two with one number, the later is the newer. */
export function readScanned(bytes: Buffer, limits?: Limits): ObjectReader {
  const body = new ObjectReader(bytes, limits);
  const { syntax } = body;
  const text = bytes.toString('latin1');
  // A stream's length may be an object that follows it.
  for (const found of text.matchAll(/(?<!\d)(\d{1,10})\s+\d{1,5}\s+obj\s*\d+\s*endobj/g)) {
    body.offsets.set(Number(found[1]), found.index);
  }
  const starts = /(?<!\d)\d{1,10}\s+\d{1,5}\s+obj|trailer(?=\s*<<)/g;
  for (let found = starts.exec(text); found; found = starts.exec(text)) {
    syntax.at = found.index;
    let ref: PDFRef | undefined;
    try {
      ref = syntax.accept('trailer') ? undefined : body.headAt(found.index);
      if (ref) readObject(body, ref);
      else body.trailers.unshift(body.context.lookup(syntax.value(), PDFDict));
    } catch (error) {
      rethrowLimit(error);
      // An older version must not stand in for it.
      if (ref) body.context.delete(ref);
      if (ref) body.broken.add(ref);
    }
    starts.lastIndex = Math.max(starts.lastIndex, syntax.at);
  }
  return body;
}
