// Opens the envelopes of PKCS #7 (RFC 5652) in DER, BER or base64. It verifies no signature and decrypts nothing.
import { Constructed, fromBER, ObjectIdentifier, OctetString, type AsnType } from 'asn1js';
import { pkcs7FromBase64 } from '../../../detect/signatures.ts';

export type Envelope =
  | { kind: 'signed'; content: Buffer }
  /** `signature` is one for a file that is not inside. `unreadable` is damaged, or no envelope. */
  | { kind: 'encrypted' | 'signature' | 'certificates' | 'unreadable' };

const SIGNED_DATA = '1.2.840.113549.1.7.2';
const ENVELOPED_DATA = ['1.2.840.113549.1.7.3', '1.2.840.113549.1.9.16.1.23'];
// A signed text opens with its MIME header; a signed file does not.
const MIME_OPENING = /^(?:[!-9;-~]+:.*\r?\n(?:[ \t].*\r?\n)*)*?content-type:/i;
const HEADER_BYTES = 16 * 1024;
// Far more than certificates and streamed content need. It bounds memory.
const MOST_NODES = 1_000_000;

function inside(block: AsnType | undefined): AsnType[] {
  return block instanceof Constructed ? block.valueBlock.value : [];
}

/** Streamed content comes in pieces, which may be in pieces again. */
function piecesOf({ idBlock, valueBlock }: OctetString): Uint8Array[] {
  if (!idBlock.isConstructed) return [valueBlock.valueHexView];
  return valueBlock.value.flatMap((piece) => (piece instanceof OctetString ? piecesOf(piece) : []));
}

function parse(bytes: Buffer): AsnType | undefined {
  try {
    const { offset, result } = fromBER(new Uint8Array(bytes), { maxContentLength: bytes.length, maxNodes: MOST_NODES });
    return offset < 0 ? undefined : result;
  } catch {
    // The library throws for some damage, and reports the rest.
    return undefined;
  }
}

export function openPkcs7(bytes: Buffer): Envelope {
  const binary = bytes[0] === 0x30 ? bytes : (pkcs7FromBase64(bytes.toString('latin1')) ?? bytes);
  const [kind, wrapped] = inside(parse(binary));
  const type = kind instanceof ObjectIdentifier ? kind.getValue() : '';
  if (ENVELOPED_DATA.includes(type)) return { kind: 'encrypted' };
  const [, , encapsulated, ...rest] = inside(inside(wrapped)[0]);
  const [contentType, holder] = inside(encapsulated);
  if (type !== SIGNED_DATA || !(contentType instanceof ObjectIdentifier)) return { kind: 'unreadable' };
  if (!holder) return { kind: inside(rest.at(-1)).length > 0 ? 'signature' : 'certificates' };
  const [content] = inside(holder);
  // Without the signers that follow it, streamed content may have lost its end.
  if (!(content instanceof OctetString) || rest.length === 0) return { kind: 'unreadable' };
  return { kind: 'signed', content: Buffer.concat(piecesOf(content)) };
}

export function isMime(content: Buffer): boolean {
  return MIME_OPENING.test(content.toString('latin1', 0, HEADER_BYTES));
}
