// pdf-lib's own reader ignores cross-references, passes over damage in silence, and is several times slower.
import {
  PDFArray,
  PDFCatalog,
  PDFDict,
  PDFDocument,
  PDFHeader,
  PDFNull,
  PDFRef,
  PDFStream,
  type PDFContext,
  type PDFObject,
} from 'pdf-lib';
import { rethrowLimit, type Limits } from '../../limits.ts';
import { key, textAt } from './objects.ts';
import type { ObjectReader } from './object-reader.ts';
import { flattenPages } from './page-tree.ts';
import { beforeRemains, piecesOf } from './pieces.ts';
import { readScanned } from './scan.ts';
import { valuesAt } from './walk.ts';
import { readListed } from './xref.ts';

export interface ReadPdf {
  /** Missing if the file is encrypted. */
  document?: PDFDocument;
  /** What was wrong with the file, and is right in `document`. */
  repairs: string[];
  /** Whether its end is missing. */
  cutOff: boolean;
  /** The part of the file that was read, from its header on. */
  bytes: Buffer;
}

/** The references that lead from these objects to nothing. */
function deadEnds(context: PDFContext, starts: PDFObject[]): PDFRef[] {
  const reached = new Set(starts);
  const dead: PDFRef[] = [];
  for (const object of reached) {
    if (object instanceof PDFRef) {
      const target = context.lookup(object);
      if (target) reached.add(target);
      else dead.push(object);
    } else if (object instanceof PDFStream) reached.add(object.dict);
    else if (object instanceof PDFDict) for (const value of object.values()) reached.add(value);
    else if (object instanceof PDFArray) for (const item of object.asArray()) reached.add(item);
  }
  return dead;
}

function findRoot({ context, trailers }: ObjectReader): PDFRef | undefined {
  const named = trailers.map((trailer) => trailer.get(key('Root'))).filter((root) => root instanceof PDFRef);
  return (
    named.find((root) => context.lookup(root) instanceof PDFDict) ??
    context
      .enumerateIndirectObjects()
      .findLast(([, it]) => it instanceof PDFDict && textAt(it, 'Type') === 'Catalog')?.[0]
  );
}

/** Where objects had to be searched for, content that is no stream is another object with the same number. */
function refuseBlankPages(pages: PDFDict[]): void {
  const isContent = (item: PDFObject): boolean => item instanceof PDFStream || item === PDFNull;
  const index = pages.findIndex((page) => !valuesAt(page, 'Contents').every(isContent));
  if (index >= 0) throw new Error(`the content of page ${index + 1} is missing`);
}

function toDocument(body: ObjectReader, listed: boolean, cutOff: boolean, limits?: Limits): PDFDocument {
  const { context, trailers, broken, damage } = body;
  const Root = findRoot(body);
  if (!Root) throw new Error(cutOff ? 'the PDF is cut off' : 'the PDF has no list of pages');
  const catalog = PDFCatalog.fromMapWithContext(context.lookup(Root, PDFDict).asMap(), context);
  context.assign(Root, catalog);
  context.trailerInfo = { Root, Info: trailers.find((trailer) => trailer.has(key('Info')))?.get(key('Info')) };
  // A whole file may refer to objects that it never had. In one without its end, they are what was lost.
  const dead = cutOff || damage.size + broken.size > 0 ? deadEnds(context, [catalog]) : [];
  if (cutOff && dead.length > 0) throw new Error('the PDF is cut off');
  for (const ref of [...dead, ...broken])
    context.largestObjectNumber = Math.max(context.largestObjectNumber, ref.objectNumber);

  const { pages, counted } = flattenPages(catalog, limits);
  if (pages.length === 0) throw new Error('the PDF has no pages');
  if (!listed) refuseBlankPages(pages);
  if (!counted) damage.add('a wrong page count');
  if (dead.some((ref) => broken.has(ref))) {
    const resources = pages.flatMap((page) => page.get(key('Resources')) ?? []);
    if (deadEnds(context, resources).some((ref) => broken.has(ref))) throw new Error('a font or picture is unreadable');
    damage.add('unreadable objects outside the content of its pages, which are left out');
  }
  // The constructor is private. Its flags: ignore encryption, update metadata, preserve XFA.
  return Reflect.construct(PDFDocument, [context, false, false, true]) as PDFDocument;
}

/** Undefined if the cross-references are of no use. */
function tryListed(bytes: Buffer, limits?: Limits): ObjectReader | undefined {
  try {
    const body = readListed(bytes, limits);
    return body.encrypted || findRoot(body) ? body : undefined;
  } catch (error) {
    rethrowLimit(error);
    return undefined;
  }
}

function isCutOff(bytes: Buffer): boolean {
  const lastMark = bytes.lastIndexOf('startxref');
  // Objects after the last cross-references are an update that lost its end.
  return lastMark < 0 || /\d\s+\d+\s+obj\b/.test(bytes.toString('latin1', lastMark));
}

/** Of several PDFs in one file, the last that is whole. Undefined if the file is one PDF. */
function choosePiece(bytes: Buffer, limits?: Limits): Buffer | undefined {
  const isWhole = (piece: Buffer): boolean => !isCutOff(piece) && tryListed(piece, limits) !== undefined;
  const pieces = piecesOf(bytes);
  const last = pieces.at(-1) ?? bytes;
  if (pieces.length === 1) {
    const shorter = beforeRemains(bytes);
    return shorter && isWhole(shorter) ? shorter : undefined;
  }
  if (isWhole(last)) return last;
  // Some writers start an update with a header.
  if (isWhole(bytes)) return undefined;
  return isCutOff(last) ? (pieces.findLast(isWhole) ?? last) : last;
}

function readPiece(piece: Buffer, limits?: Limits): ReadPdf {
  // What it lacks may be in another piece, so it must lack nothing.
  const read = readPdf(piece, limits, isCutOff(piece) || !tryListed(piece, limits));
  return { ...read, repairs: ['all or part of another PDF in the same file, which is left out', ...read.repairs] };
}

/**
 * Reads a PDF, and repairs the damage that viewers tolerate. Throws if any of its pages is lost.
 * `wasCutOff` is for the decrypted copy of a file that was, which looks whole.
 */
export function readPdf(file: Uint8Array, limits?: Limits, wasCutOff = false): ReadPdf {
  const whole = Buffer.from(file.buffer, file.byteOffset, file.length);
  const start = whole.indexOf('%PDF-');
  if (start < 0) throw new Error('it has no PDF header');
  const bytes = whole.subarray(start);
  const piece = choosePiece(bytes, limits);
  if (piece) return readPiece(piece, limits);
  const lastMark = bytes.lastIndexOf('startxref');
  const tail = lastMark < 0 ? '' : bytes.toString('latin1', lastMark);
  const cutOff = isCutOff(bytes);
  const listed = cutOff ? undefined : (tryListed(bytes, limits) ?? (start > 0 ? tryListed(whole, limits) : undefined));
  const body = listed ?? readScanned(bytes, limits);

  const { damage } = body;
  if (start > 0) damage.add('other data before its start');
  if (!listed) damage.add(cutOff ? 'a missing end' : 'wrong cross-references');
  else if (!tail.includes('%%EOF')) damage.add('a missing end');
  else if (/[^\s\0]/.test(tail.slice(tail.lastIndexOf('%%EOF') + '%%EOF'.length)))
    damage.add('other data after its end');
  const [, major = 1, minor = 7] = /^%PDF-(\d)\.(\d)/.exec(bytes.toString('latin1', 0, 8)) ?? [];
  body.context.header = PDFHeader.forVersion(Number(major), Number(minor));

  if (body.encrypted) return { repairs: [...damage], cutOff, bytes };
  // Without the trailer that names it, the key cannot be made, and the pages would come out as noise.
  const isLock = ([, it]: [PDFRef, PDFObject]): boolean => it instanceof PDFDict && textAt(it, 'Filter') === 'Standard';
  if (body.trailers.length === 0 && body.context.enumerateIndirectObjects().some(isLock)) {
    throw new Error('the encrypted PDF is cut off');
  }
  return {
    document: toDocument(body, listed !== undefined, cutOff || wasCutOff, limits),
    repairs: [...damage],
    cutOff,
    bytes,
  };
}
