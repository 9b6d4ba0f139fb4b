import { randomUUID } from 'node:crypto';

/** A MIME entity, with one character for each byte. */
export type Mime = string;

export function entity(headers: string | string[], content: Buffer | string = ''): Mime {
  return [...[headers].flat(), '', Buffer.from(content).toString('latin1')].join('\r\n');
}

export function base64Entity(type: string, content: Buffer | string): Mime {
  const encoded = Buffer.from(content).toString('base64').replace(/.{76}/g, '$&\r\n');
  return entity([`Content-Type: ${type}`, 'Content-Transfer-Encoding: base64'], encoded);
}

export function multipart(subtype: string, ...children: Mime[]): Mime {
  const boundary = randomUUID();
  const sections = children.map((child) => `--${boundary}\r\n${child}\r\n`).join('');
  return `Content-Type: multipart/${subtype}; boundary="${boundary}"\r\n\r\n${sections}--${boundary}--\r\n`;
}

export function message(body: Mime, subject = 'A claim'): Buffer {
  return Buffer.from(`From: sender@example.com\r\nSubject: ${subject}\r\nMIME-Version: 1.0\r\n${body}`, 'latin1');
}

/** PKCS #7 without signers, in the open-ended encoding that mail programs write. */
export function pkcs7(kind: 'signed' | 'enveloped', content: Buffer): Buffer {
  const hex = (text: string) => Buffer.from(text, 'hex');
  const open = (tag: number, ...items: Buffer[]) => Buffer.concat([Buffer.of(tag, 0x80), ...items, hex('0000')]);
  const oid = (last: number) => hex(`06092a864886f70d01070${last}`);
  const octets = Buffer.concat([Buffer.of(4, 0x82, content.length >> 8, content.length & 255), content]);
  const data = open(0x30, hex('0201013100'), open(0x30, oid(1), open(0xa0, open(0x24, octets))), hex('3100'));
  return open(0x30, oid(kind === 'signed' ? 2 : 3), open(0xa0, data));
}
