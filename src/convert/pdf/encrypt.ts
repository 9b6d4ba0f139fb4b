import { readFile, writeFile } from 'node:fs/promises';
import { PDFArray, PDFDict, PDFRawStream, type PDFContext, type PDFObject } from 'pdf-lib';
import { DocgateError } from '../../errors.ts';
import { Pdf } from './document.ts';
import { isString, stringOf } from './file/objects.ts';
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

async function encrypt(plain: Uint8Array, userPassword: string): Promise<Buffer> {
  const { document } = await Pdf.load(plain);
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

/** A PDF that is saved encrypted. Its content is out of reach, so that no later step can make an open copy of it. */
export class EncryptedPdf extends Pdf {
  readonly #plain: Pdf;
  readonly #password: string;

  constructor(plain: Pdf, password: string) {
    super(plain.document);
    this.#plain = plain;
    this.#password = password;
    this.embedded.push(...plain.attachments, ...plain.embedded);
    Object.defineProperty(this, 'document', {
      get(): never {
        throw new DocgateError('INVALID_REQUEST', 'No step can work on an encrypted PDF. Make encrypt the last step.');
      },
    });
  }

  override get pageCount(): number {
    return this.#plain.pageCount;
  }

  override async save(path: string): Promise<void> {
    await this.#plain.save(path);
    await writeFile(path, await encrypt(await readFile(path), this.#password));
  }
}
