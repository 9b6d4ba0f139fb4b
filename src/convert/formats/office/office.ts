import { open, readFile } from 'node:fs/promises';
import { DocgateError } from '../../../errors.ts';
import { isOoxml } from '../../detect/names.ts';
import { declaredSize, type ReadAt } from '../../detect/zip.ts';
import { libreOffice, type Refusal } from '../../engines/libreoffice.ts';
import { checkLimit } from '../../limits.ts';
import { damaged } from '../../parts/faults.ts';
import type { FilePart } from '../../parts/part.ts';
import { Pdf } from '../../pdf/document.ts';
import type { FormatContext } from '../format.ts';
import { unsupported } from '../unsupported.ts';
import { familyOf, type Family } from './filters.ts';
import { warnOfOmissions } from './omissions.ts';
import { mendSigns } from './signs.ts';

const COMPOUND_FILE = 'd0cf11e0';
const ZIP = '504b0304';

/** The file's first bytes in hexadecimal, and what it unpacks to if it is a ZIP. */
async function inspect({ path, size }: FilePart): Promise<{ signature: string; unpacked: number }> {
  const file = await open(path);
  const read: ReadAt = async (position, length) => {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, position);
    return buffer.subarray(0, bytesRead);
  };
  try {
    const signature = (await read(0, 4)).toString('hex');
    // Whether a ZIP without a directory can be read is for LibreOffice to say.
    return { signature, unpacked: signature === ZIP ? await declaredSize(read, size).catch(() => 0) : 0 };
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
  if (!family) throw unsupported(part.mediaType);
  const { password, fitSheetsToWidth, locale, trackedChanges, comments } = options;
  const { signature, unpacked } = await inspect(part);
  checkLimit(workspace.limits, 'maxUnpacked', unpacked);
  const encrypted = isOoxml(part.mediaType) && signature === COMPOUND_FILE;
  const output = workspace.newPath();
  const request = {
    input: part.path,
    name: part.name,
    output,
    filters: family.filters,
    encrypted,
    password,
    fitSheetsToWidth,
    locale,
    trackedChanges,
    comments,
  };
  const { refused, omitted = {} } = await engines.use(libreOffice, (ask) => ask(request));
  if (refused) throw refusalError(refused, family, password);
  warnOfOmissions(omitted, part, workspace);
  const { document } = await Pdf.load(await readFile(output));
  return mendSigns(new Pdf(document, output));
}
