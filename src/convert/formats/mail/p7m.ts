// A signed file, such as `invoice.pdf.p7m`. The file inside is converted, and the signed one goes along.
import { readFile } from 'node:fs/promises';
import { DocgateError } from '../../../errors.ts';
import { damaged } from '../../damage.ts';
import type { FilePart } from '../../parts/part.ts';
import type { UnpackContext } from '../format.ts';
import { isMime, openPkcs7 } from './mime/pkcs7.ts';

const REFUSALS = {
  encrypted: 'The file is encrypted (PKCS #7) for the key of its recipient. Decrypt it and send that copy.',
  signature: 'The file is a detached signature (PKCS #7), with no document in it. Send the document that it signs.',
  certificates: 'The file holds certificates (PKCS #7), and no document. Send the documents themselves.',
};

function fileName({ name }: FilePart): string {
  return name.slice(name.lastIndexOf('/') + 1);
}

function nameInside(part: FilePart, content: Buffer): string {
  const bare = fileName(part).replace(/\.p7[ms]$/i, '') || 'content';
  return isMime(content) && !/\.(eml|mht(ml)?|txt)$/i.test(bare) ? `${bare}.eml` : bare;
}

export async function unpack(part: FilePart, { workspace }: UnpackContext): Promise<undefined> {
  const bytes = await readFile(part.path);
  const envelope = openPkcs7(bytes);
  if (envelope.kind === 'unreadable') throw damaged('its PKCS #7 envelope is cut off or malformed');
  if (envelope.kind !== 'signed') throw new DocgateError('UNSUPPORTED_FORMAT', REFUSALS[envelope.kind]);
  if (envelope.content.length === 0) throw damaged('the signed file in it is empty');
  await workspace.addChild(part, nameInside(part, envelope.content), envelope.content);
  // Of a file that was signed several times, the outermost envelope holds all signatures.
  if (part.parent?.mediaType === part.mediaType) return;
  // A container has no PDF that could carry its original, so that is a part of its own.
  const original = await workspace.addChild(part, fileName(part), bytes);
  original.fate = { kind: 'embedded', orLeftOut: true };
  workspace.note({
    code: 'SIGNATURE_VOIDED',
    message: 'The file is signed. The signature was not verified, and does not cover the converted pages.',
    part,
    original: { part: original, subject: 'The signed original' },
  });
}
