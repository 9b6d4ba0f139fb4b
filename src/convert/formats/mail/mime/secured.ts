import type { MailReading } from '../reading.ts';

export const SIGNED_NOTE = 'This mail is signed; the signature was not verified.';

/** Raises the warning, and answers with the note for the cover. */
export function encryptedNote(scheme: string, reading: MailReading): string {
  const note = `This mail is encrypted (${scheme}), so its content cannot be shown.`;
  reading.warn('MAIL_ENCRYPTED', `${note} Decrypt it in a mail program and send that copy.`);
  return note;
}

/** The binary form of an OpenPGP message. Its text form would be printed, page after page, instead of embedded. */
export function withoutArmour(bytes: Buffer): Buffer {
  const armoured = /-----BEGIN PGP MESSAGE-----\s+(?:.+: .*\s+)*([\w+/\s]+)/.exec(bytes.toString('latin1'));
  return armoured?.[1] ? Buffer.from(armoured[1], 'base64') : bytes;
}
