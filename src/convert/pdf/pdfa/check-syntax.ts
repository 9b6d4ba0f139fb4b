// Checks how a file is spelt (ISO 19005, section 6.1), and its signatures (part 2, section 6.4.3).
// Only a file that is to stay as it is needs this: docgate's own writer keeps these rules, and leaves no signature.
import { Constructed, fromBER, type AsnType } from 'asn1js';
import { PDFDict, PDFNumber, PDFRawStream, type PDFObject } from 'pdf-lib';
import type { ObjectReader } from '../file/object-reader.ts';
import { dictAt, dictsAt, isString, itemsAt, key, numberAt, textAt } from '../file/objects.ts';
import { reachable, valuesAt } from '../file/walk.ts';
import { readListed } from '../file/xref.ts';
import type { Level } from './level.ts';

const HEADER = /^%PDF-1\.[0-7](\r\n|\r|\n)%[\x80-\xff]{4}/;
const END = /%%EOF(\r\n|\r|\n)?$/;
const OBJECT_HEAD = /^[\r\n]\d+ \d+ obj[\r\n]/;
/** After the keyword comes one line end, and between the numbers of a section one space. */
const BAD_TABLE = /[\r\n]xref(?!(\r\n|\r|\n)\d+ \d+\s)/;
const HEX_STRING = /<<|<([^<>]*)>|\((?:\\[^]|[^\\)])*\)/g;
const CONTEXT_CLASS = 3;

function hasSoundHexStrings(text: string): boolean {
  return [...text.matchAll(HEX_STRING)].every(([, digits = '']) => {
    const bare = digits.replace(/\s/g, '');
    return bare.length % 2 === 0 && !/[^\da-f]/i.test(bare);
  });
}

function isWellSpelt(body: ObjectReader, offset: number): boolean {
  const { bytes } = body.syntax;
  const text = (start: number, end: number): string => bytes.toString('latin1', start, end);
  if (!OBJECT_HEAD.test(text(offset - 1, offset + 30))) return false;
  body.headAt(offset);
  const object = body.object();
  if (!(object instanceof PDFRawStream)) {
    const end = bytes.indexOf('endobj', body.syntax.at - 1);
    return /^[\r\n]endobj[\r\n]/.test(text(end - 1, end + 7)) && hasSoundHexStrings(text(offset, end));
  }
  const start = object.contents.byteOffset - bytes.byteOffset;
  const end = start + object.contents.length;
  return (
    /stream\r?\n$/.test(text(start - 8, start)) &&
    /^(\r\n|\r|\n)endstream\s*[\r\n]endobj[\r\n]/.test(text(end, end + 30)) &&
    hasSoundHexStrings(text(offset, start))
  );
}

function partsOf(node: AsnType | undefined): AsnType[] {
  return node instanceof Constructed ? node.valueBlock.value : [];
}

/** It must cover its whole revision, and be CMS with a certificate and one signer. Whether it holds is not asked. */
function isSoundSignature(signature: PDFDict, bytes: Buffer): boolean {
  const range = valuesAt(signature, 'ByteRange').map((item) => (item instanceof PDFNumber ? item.asNumber() : NaN));
  const [start, gapStart = 0, gapEnd = 0, rest = 0] = range;
  const contents = signature.lookup(key('Contents'));
  if (range.length !== 4 || start !== 0 || !isString(contents)) return false;
  if (gapEnd - gapStart !== contents.sizeInBytes() || gapEnd + rest > bytes.length) return false;
  if (!END.test(bytes.toString('latin1', gapEnd + rest - 7, gapEnd + rest))) return false;
  const digests = ['DigestLocation', 'DigestMethod', 'DigestValue'].map(key);
  if (dictsAt(signature, 'Reference').some((reference) => digests.some((name) => reference.has(name)))) return false;
  const [signedData] = partsOf(partsOf(fromBER(new Uint8Array(contents.asBytes())).result)[1]);
  const fields = partsOf(signedData);
  const certificates = fields.find(({ idBlock }) => idBlock.tagClass === CONTEXT_CLASS && idBlock.tagNumber === 0);
  return partsOf(certificates).length > 0 && partsOf(fields.at(-1)).length === 1;
}

function isSoundObject(object: PDFObject, level: Level, bytes: Buffer): boolean {
  if (!(object instanceof PDFDict)) return true;
  // Reading a document hides that a page only inherits its resources.
  if (textAt(object, 'Type') === 'Page') return object.has(key('Resources'));
  if (object.has(key('ByteRange'))) return level === '1b' || isSoundSignature(object, bytes);
  const permissions = dictAt(object, 'Perms')?.keys() ?? [];
  return permissions.every((name) => name === key('UR3') || name === key('DocMDP'));
}

/** Throws where the file is damaged. */
export function hasSoundSyntax(bytes: Buffer, level: Level): boolean {
  const text = bytes.toString('latin1');
  if (!HEADER.test(text) || !END.test(text.slice(-7)) || BAD_TABLE.test(text)) return false;
  const body = readListed(bytes);
  const { context, trailers, offsets } = body;
  const [newest] = trailers;
  if (body.encrypted || itemsAt(newest, 'ID').length !== 2) return false;
  const packsReferences = (trailer: PDFDict): boolean => trailer.has(key('W')) || !!numberAt(trailer, 'XRefStm');
  if (level === '1b' && trailers.some(packsReferences)) return false;
  if (![...offsets.values()].every((offset) => isWellSpelt(body, offset))) return false;
  return reachable(context, [newest?.get(key('Root'))]).every((object) => isSoundObject(object, level, bytes));
}
