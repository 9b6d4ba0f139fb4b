// Reads and compares distinguished names, such as a certificate's subject. Text follows RFC 4514, and also the older
// spellings that openssl, Java and Windows print. Values are compared as in RFC 4518: case and runs of spaces do not
// count. It leaves out values that are no strings.
import { isUtf8 } from 'node:buffer';
import { BaseStringBlock, Constructed, fromBER, ObjectIdentifier, type AsnType } from 'asn1js';
import { DocgateError } from '../errors.ts';
import { nameOfType, typeNamed } from './attribute-types.ts';

interface Attribute {
  /** An OID. */
  type: string;
  value: string;
}

/** The parts in the order written. Nearly always, a part has one attribute. */
export type DistinguishedName = Attribute[][];

/** What openssl, keytool and certutil print before the name. */
const LABEL = /^(subject\s*[=:]|owner\s*:)\s*/i;
/** A type, a quoted or a bare value, and what parts it from the next. */
const COMMA_FORM = /\s*([\w.]+)\s*=\s*(?:"((?:\\.|""|[^"\\])*)"\s*|(?!\s*")((?:\\.|[^,;+\\])*))([,;+](?=.)|$)/gy;
/** The same for `/C=DE/CN=claims`, which has no quotes. Old versions of openssl do not escape a slash in a value. */
const SLASH_FORM = /\/?([\w.]+)=((?:\\.|[^\\])*?)([/+](?=[\w.]+=)|$)/gy;
/** A run of bytes in hex, or one special character. Any other backslash is itself, as Windows prints it. */
const ESCAPE = /((?:\\x?[\da-f]{2})+)|\\([ "#+,;<=>\\/])/gi;

function unreadable(text: string, cause: string): DocgateError {
  return new DocgateError('INVALID_REQUEST', `The subject "${text}" cannot be read. ${cause}`);
}

export function parseName(given: string): DistinguishedName {
  // Node puts this character in place of an argument's bytes that are not UTF-8.
  if (given.includes('\uFFFD')) throw unreadable(given, 'It is not in UTF-8. Convert it, or type it anew.');
  const text = given.trim().replace(LABEL, '');
  const slashed = text.startsWith('/');
  const name: DistinguishedName = [[]];
  for (const match of text.matchAll(slashed ? SLASH_FORM : COMMA_FORM)) {
    const label = match[1] ?? '';
    const type = typeNamed(label);
    if (!type) throw unreadable(given, `"${label}" is no known attribute. Write its number instead, like 2.5.4.3.`);
    const value = slashed ? unescaped(match[2] ?? '') : valueOf(match[2], match[3]);
    name.at(-1)?.push({ type, value });
    const separator = match.at(-1);
    if (!separator) return name;
    if (separator !== '+') name.push([]);
  }
  throw unreadable(given, 'Write it like "CN=claims, O=Example, C=DE", with quotes around a value that has a comma.');
}

function valueOf(quoted: string | undefined, bare: string = ''): string {
  if (quoted !== undefined) return unescaped(quoted.replace(/\\.|""/g, (pair) => (pair === '""' ? '"' : pair)));
  // Java writes the values of all but a few types as DER in hex.
  const hex = /^#((?:[\da-f]{2})+)\s*$/i.exec(bare)?.[1];
  const decoded = hex && fromBER(Buffer.from(hex, 'hex')).result;
  return decoded instanceof BaseStringBlock ? decoded.getValue() : unescaped(bare).trim();
}

function unescaped(text: string): string {
  return text.replace(ESCAPE, (escape, hex: string | undefined, character: string) => {
    if (!hex) return character;
    const bytes = Buffer.from(hex.replace(/\\x?/gi, ''), 'hex');
    return isUtf8(bytes) ? bytes.toString() : escape;
  });
}

/** The subject of a certificate in DER (RFC 5280, section 4.1), in the order of RFC 4514. */
export function subjectOf(certificate: Buffer): DistinguishedName {
  const [signed] = childrenOf(fromBER(certificate).result);
  // The sequences are the algorithm, issuer, validity and subject. A version may or may not come before them.
  const [, , , subject] = childrenOf(signed).filter(isSequence);
  const parts = childrenOf(subject).map((part) => childrenOf(part).map(attributeOf));
  return parts.reverse();
}

function childrenOf(node: AsnType | undefined): AsnType[] {
  return node instanceof Constructed ? node.valueBlock.value : [];
}

function isSequence({ idBlock }: AsnType): boolean {
  return idBlock.tagClass === 1 && idBlock.tagNumber === 16;
}

function attributeOf(pair: AsnType): Attribute {
  const [type, value] = childrenOf(pair);
  if (type instanceof ObjectIdentifier && value instanceof BaseStringBlock) {
    return { type: type.getValue(), value: value.getValue() };
  }
  throw new DocgateError('UNAUTHORIZED', "The client certificate's subject has a value that is no text. Use another.");
}

/** As RFC 4514 spells it. `parseName` reads it back. */
export function formatName(name: DistinguishedName): string {
  const format = ({ type, value }: Attribute): string => `${nameOfType(type)}=${escaped(value)}`;
  return name.map((part) => part.map(format).join('+')).join(',');
}

function escaped(value: string): string {
  return value
    .replace(/["+,;<>\\]|^[ #]/g, '\\$&')
    .replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, (control) => Buffer.from(control).toString('hex').replace(/../g, '\\$&'));
}

/** Equal for names that are the same. Tools print the parts first to last or last to first, so both are one name. */
export function comparisonKey(name: DistinguishedName): string {
  const parts = name.map((part) => part.map(({ type, value }) => `${type}=${folded(value)}`).sort());
  const forwards = JSON.stringify(parts);
  const backwards = JSON.stringify(parts.reverse());
  return forwards < backwards ? forwards : backwards;
}

function folded(value: string): string {
  return value.normalize('NFKC').toLowerCase().replace(/\s+/g, ' ').trim();
}
