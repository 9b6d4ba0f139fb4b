import { open, readFile } from 'node:fs/promises';
import { PDFDocument } from 'pdf-lib';
import { DocgateError } from '../../../errors.ts';
import { libreOffice, type Refusal } from '../../engines/libreoffice.ts';
import { damaged } from '../../flow/faults.ts';
import type { FilePart } from '../../flow/part.ts';
import { Pdf } from '../../pdf/document.ts';
import { isOoxml } from '../detect-names.ts';
import type { FormatContext } from '../format.ts';
import { familyOf, type Family } from './filters.ts';
import { warnOfOmissions } from './omissions.ts';

const COMPOUND_FILE = 'd0cf11e0';

async function signatureOf(path: string): Promise<string> {
  const file = await open(path);
  try {
    return (await file.read(Buffer.alloc(4), 0, 4, 0)).buffer.toString('hex');
  } finally {
    await file.close();
  }
}

function refusalError(refusal: Refusal, { module }: Family, password: string | undefined): DocgateError {
  if (refusal === 'damaged') return damaged('LibreOffice cannot read it');
  if (refusal === 'module') {
    const message = `LibreOffice lacks the module for this format. Run "apt-get install libreoffice-${module}-nogui".`;
    return new DocgateError('ENGINE_MISSING', message);
  }
  const reason = password ? 'The password does not open this document.' : 'This document is locked.';
  return new DocgateError('PASSWORD_REQUIRED', `${reason} Give its password in the parameter "password".`);
}

export async function render(part: FilePart, { options, workspace, engines }: FormatContext): Promise<Pdf> {
  const family = familyOf(part.mediaType);
  if (!family) {
    throw new DocgateError('UNSUPPORTED_FORMAT', `The format ${part.mediaType} is not supported. Save it as a PDF.`);
  }
  const { password, fitSheetsToWidth } = options;
  const encrypted = isOoxml(part.mediaType) && (await signatureOf(part.path)) === COMPOUND_FILE;
  const output = workspace.newPath();
  const request = { input: part.path, output, filters: family.filters, encrypted, password, fitSheetsToWidth };
  const { refused, omitted = {} } = await engines.use(libreOffice, (ask) => ask(request));
  if (refused) throw refusalError(refused, family, password);
  warnOfOmissions(omitted, part, workspace);
  const document = await PDFDocument.load(await readFile(output), { parseSpeed: Infinity, updateMetadata: false });
  return new Pdf(document, output);
}
