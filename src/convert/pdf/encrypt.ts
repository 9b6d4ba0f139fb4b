// Encrypts a finished PDF with the standard security handler and AES-256 (ISO 32000-2, section 7.6).
// There is one password, which opens the file, and no restriction on what its holder may do.
import { readFile, writeFile } from 'node:fs/promises';
import { PDFArray, PDFDict, PDFRawStream, type PDFContext, type PDFObject } from 'pdf-lib';
import { isString, stringOf } from './file/objects.ts';
import { readPdf } from './file/read.ts';
import { writePdf } from './file/write.ts';

/** A password is there to keep strangers out; whoever has it may do everything. */
const PERMISSIONS = {
  printing: 'highResolution',
  modifying: true,
  copying: true,
  annotating: true,
  fillingForms: true,
  contentAccessibility: true,
  documentAssembly: true,
} as const;

/** With AES-256, all strings and streams share one key, so their object numbers do not matter. */
function encryptObjects(context: PDFContext, cipher: (bytes: Uint8Array) => Uint8Array): void {
  function encrypted(object: PDFObject): PDFObject {
    if (isString(object)) return stringOf(cipher(object.asBytes()));
    if (object instanceof PDFArray) return context.obj(object.asArray().map(encrypted));
    if (object instanceof PDFDict) return encryptedDict(object);
    return object instanceof PDFRawStream
      ? PDFRawStream.of(encryptedDict(object.dict), cipher(object.contents))
      : object;
  }
  function encryptedDict(dict: PDFDict): PDFDict {
    return PDFDict.fromMapWithContext(
      new Map(dict.entries().map(([name, value]) => [name, encrypted(value)])),
      context,
    );
  }
  for (const [ref, object] of context.enumerateIndirectObjects()) context.assign(ref, encrypted(object));
}

function encrypt(plain: Uint8Array, userPassword: string): Buffer {
  const { document } = readPdf(plain);
  if (!document) throw new Error('The PDF is encrypted already.');
  const { context } = document;
  document.encrypt({ userPassword, algorithm: 'AES-256', permissions: PERMISSIONS });
  // Spelled first, because the strings in this dictionary stay as they are.
  const lock = context.lookup(context.trailerInfo.Encrypt, PDFDict).toString();
  if (!context.security) throw new Error('The PDF library made no key.');
  encryptObjects(context, context.security.getEncryptFn(0, 0));
  // The trailer follows all that has an offset, so it can grow.
  const file = writePdf(context);
  const end = file.lastIndexOf('>>');
  return Buffer.concat([file.subarray(0, end), Buffer.from(`/Encrypt ${lock}`, 'latin1'), file.subarray(end)]);
}

/** Replaces a PDF file that docgate wrote with its encrypted form. */
export async function encryptFile(path: string, password: string): Promise<void> {
  await writeFile(path, encrypt(await readFile(path), password));
}
