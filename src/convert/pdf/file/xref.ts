import { PDFDict, PDFNumber, PDFRawStream, PDFRef } from 'pdf-lib';
import type { Limits } from '../../limits.ts';
import { itemsAt, numberAt } from './objects.ts';
import { ObjectReader } from './object-reader.ts';

const [FREE, PLAIN, PACKED] = [0, 1, 2];

/** `place` is the offset of a plain object, or the number of the stream that holds a packed one. */
type Entry = [number: number, kind: number, place: number];

function readStream(body: ObjectReader, offset: number): [PDFDict, Entry[]] {
  body.headAt(offset);
  const stream = body.object();
  if (!(stream instanceof PDFRawStream)) return body.syntax.fail();
  const numbers = (name: string): number[] =>
    itemsAt(stream.dict, name).map((item) => (item instanceof PDFNumber ? item.asNumber() : body.syntax.fail()));
  const [kindWidth = 0, placeWidth = 0, restWidth = 0] = numbers('W');
  if (placeWidth < 1 || kindWidth < 0 || restWidth < 0) body.syntax.fail();
  const ranges = numbers('Index');
  if (ranges.length === 0) ranges.push(0, numberAt(stream.dict, 'Size') ?? 0);
  const data = body.decode(stream);
  let at = 0;
  function field(width: number): number {
    let value = 0;
    for (const end = at + width; at < end; at++) value = value * 256 + data.readUInt8(at);
    return value;
  }
  const entries: Entry[] = [];
  for (let range = 0; range < ranges.length; range += 2) {
    const [first = 0, count = 0] = ranges.slice(range, range + 2);
    for (let index = 0; index < count; index++, at += restWidth) {
      entries.push([first + index, kindWidth ? field(kindWidth) : PLAIN, field(placeWidth)]);
    }
  }
  return [stream.dict, entries];
}

function readSection(body: ObjectReader, offset: number): [PDFDict, Entry[]] {
  const { syntax } = body;
  syntax.at = offset;
  if (!syntax.accept('xref')) return readStream(body, offset);
  const entries: Entry[] = [];
  while (!syntax.accept('trailer')) {
    const [first, count] = [syntax.integer(), syntax.integer()];
    for (let index = 0; index < count; index++) {
      const place = syntax.integer();
      syntax.integer();
      const used = syntax.accept('n') || (!syntax.accept('f') && syntax.fail());
      // macOS lists unused numbers as used, at offset 0.
      entries.push([first + index, used && place > 0 ? PLAIN : FREE, place]);
    }
  }
  const trailer = syntax.value();
  if (!(trailer instanceof PDFDict)) return syntax.fail();
  // Word lists packed objects as free in the table, and properly in a stream beside it.
  const hidden = numberAt(trailer, 'XRefStm');
  if (hidden === undefined) return [trailer, entries];
  return [trailer, [...entries.filter(([, kind]) => kind !== FREE), ...readStream(body, hidden)[1], ...entries]];
}

/** The newest entry of each object. */
function readEntries(body: ObjectReader): Map<number, Entry> {
  const { syntax } = body;
  const newest = new Map<number, Entry>();
  const seen = new Set<number>();
  syntax.at = syntax.bytes.lastIndexOf('startxref');
  let offset = syntax.accept('startxref') ? syntax.digits() : undefined;
  if (!offset) syntax.fail();
  while (offset && !seen.has(offset)) {
    seen.add(offset);
    const [trailer, entries] = readSection(body, offset);
    body.trailers.push(trailer);
    for (const entry of entries) if (!newest.has(entry[0])) newest.set(entry[0], entry);
    offset = numberAt(trailer, 'Prev');
  }
  return newest;
}

/** Reads the objects that a file's cross-references name, as viewers do. Throws if these are wrong. */
export function readListed(bytes: Buffer, limits?: Limits): ObjectReader {
  const body = new ObjectReader(bytes, limits);
  const entries = readEntries(body);
  const packs = new Set<number>();
  for (const [number, kind, place] of entries.values()) {
    if (kind === PLAIN && place > 0) body.offsets.set(number, place);
    if (kind === PACKED) packs.add(place);
  }
  for (const [number, offset] of body.offsets) {
    const ref = body.headAt(offset);
    if (ref.objectNumber !== number) body.syntax.fail();
    try {
      body.context.assign(ref, body.object());
    } catch {
      body.broken.add(ref);
    }
  }
  for (const pack of body.encrypted ? [] : packs) {
    const stream = body.context.lookup(PDFRef.of(pack));
    if (!(stream instanceof PDFRawStream)) return body.syntax.fail();
    for (const [ref, object] of body.unpack(stream)) {
      const [, kind, place] = entries.get(ref.objectNumber) ?? [];
      if (kind === PACKED && place === pack) body.context.assign(ref, object);
    }
  }
  // A new object must not take a free number that something still refers to.
  for (const number of entries.keys())
    body.context.largestObjectNumber = Math.max(body.context.largestObjectNumber, number);
  return body;
}
