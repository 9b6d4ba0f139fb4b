import { extname } from 'node:path';
import { fileTypeFromBuffer } from 'file-type';
import { decodeText } from '../../text/decode.ts';
import type { MailAttachment } from '../mail.ts';
import { readStorage } from './storage.ts';

const EXTENSION_BY_STREAM = { WordDocument: 'doc', Workbook: 'xls', 'PowerPoint Document': 'ppt' };
// After the length and a 2: the label, the source path, two numbers, and the length of the temporary path.
const PACKAGE_HEADER = /^.{4}\x02\0([^\0]*)\0[^\0]*\0.{8}[^\0]*\0/s; // eslint-disable-line no-control-regex -- binary
const PACKAGE_HEADER_BYTES = 2048;

async function named(label: string, content: Buffer, extension?: string): Promise<MailAttachment> {
  const found = extension ?? (await fileTypeFromBuffer(new Uint8Array(content)).catch(() => undefined))?.ext ?? 'bin';
  return { name: extname(label) === `.${found}` ? label : `${label}.${found}`, content };
}

async function fromNative(label: string, native: Buffer): Promise<MailAttachment> {
  const [header, name] = PACKAGE_HEADER.exec(native.toString('latin1', 0, PACKAGE_HEADER_BYTES)) ?? [];
  if (!header || !name || header.length + 4 > native.length) return named(label, native.subarray(4));
  const content = native.subarray(header.length + 4).subarray(0, native.readUInt32LE(header.length));
  return { name: await decodeText(Buffer.from(name, 'latin1')), content };
}

function streamsOf(object: Buffer): Map<string, Buffer> {
  try {
    return readStorage(object).streams;
  } catch {
    return new Map();
  }
}

/** The picture or document in an OLE object. One of another kind stays whole, and so gets a notice. */
export async function unwrapOle(label: string, object: Buffer): Promise<MailAttachment> {
  const streams = streamsOf(object);
  const file = streams.get('CONTENTS') ?? streams.get('Package');
  if (file) return named(label, file);
  const native = streams.get('\x01Ole10Native');
  if (native) return fromNative(label, native);
  return named(label, object, Object.entries(EXTENSION_BY_STREAM).find(([name]) => streams.has(name))?.[1] ?? 'ole');
}
