import { Constructed, fromBER, ObjectIdentifier, OctetString, type AsnType } from 'asn1js';
import type { MailReading } from '../reading.ts';

export const SIGNED_NOTE = 'This mail is signed; the signature was not verified.';

const SIGNED_DATA = '1.2.840.113549.1.7.2';
const ENVELOPED_DATA = ['1.2.840.113549.1.7.3', '1.2.840.113549.1.9.16.1.23'];

/** Raises the warning, and answers with the note for the cover. */
export function encryptedNote(scheme: string, reading: MailReading): string {
  const note = `This mail is encrypted (${scheme}), so its content cannot be shown.`;
  reading.warn('MAIL_ENCRYPTED', `${note} Decrypt it in a mail program and send that copy.`);
  return note;
}

function inside(block: AsnType | undefined): AsnType[] {
  return block instanceof Constructed ? block.valueBlock.value : [];
}

/** What a PKCS #7 file wraps, if that can be read without a key. */
export function openPkcs7(bytes: Buffer): Buffer | 'encrypted' | undefined {
  const limits = { maxContentLength: bytes.length, maxNodes: bytes.length };
  const [kind, wrapped] = inside(fromBER(new Uint8Array(bytes), limits).result);
  if (!(kind instanceof ObjectIdentifier)) return undefined;
  if (ENVELOPED_DATA.includes(kind.getValue())) return 'encrypted';
  const [content] = inside(inside(inside(inside(wrapped)[0])[2])[1]);
  return kind.getValue() === SIGNED_DATA && content instanceof OctetString
    ? Buffer.from(content.getValue())
    : undefined;
}

/** The binary form of an OpenPGP message. Its text form would be printed, page after page, instead of embedded. */
export function withoutArmour(bytes: Buffer): Buffer {
  const armoured = /-----BEGIN PGP MESSAGE-----\s+(?:.+: .*\s+)*([\w+/\s]+)/.exec(bytes.toString('latin1'));
  return armoured?.[1] ? Buffer.from(armoured[1], 'base64') : bytes;
}
