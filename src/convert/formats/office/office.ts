import { readFile } from 'node:fs/promises';
import { DocgateError } from '../../../errors.ts';
import { detectMediaType } from '../../detect/detect.ts';
import { isOoxml } from '../../detect/names.ts';
import { libreOffice, type Refusal } from '../../engines/libreoffice.ts';
import { checkLimit } from '../../limits.ts';
import { damaged } from '../../parts/faults.ts';
import type { FilePart } from '../../parts/part.ts';
import { locked, triesOf, type PasswordOptions } from '../../parts/passwords.ts';
import { Pdf } from '../../pdf/document.ts';
import { readMetadata, writeMetadata } from '../../pdf/metadata/metadata.ts';
import { checkCompoundFile } from '../compound-file.ts';
import type { FormatContext } from '../format.ts';
import { unsupported } from '../unsupported.ts';
import { familyOf, type Family } from './filters.ts';
import { isFlatOpc } from './flat-opc.ts';
import { warnOfOmissions } from './omissions.ts';
import { Preparation } from './preparation.ts';
import { packFlatOpc, prepareDocument } from './prepare.ts';
import { mendSigns } from './signs.ts';
import { isCompoundFile, unlockedCopy, unpackedSize } from './unlock.ts';

interface Opened {
  path: string;
  mediaType: string;
  /** Only LibreOffice can open it, so it cannot be prepared. */
  isLocked: boolean;
}

function refusalError(refusal: Refusal, { module }: Family, options: PasswordOptions): DocgateError {
  if (refusal === 'damaged') return damaged('LibreOffice cannot read it');
  if (refusal === 'module') {
    const message = `LibreOffice lacks the module for this format. Run "apt-get install libreoffice-${module}-nogui".`;
    return new DocgateError('ENGINE_MISSING', message);
  }
  return locked('document', options);
}

/** The file as LibreOffice is to read it. Of a locked file or Flat OPC, the type is known only once it is open. */
async function open(part: FilePart, context: FormatContext, preparation: Preparation): Promise<Opened> {
  if (await isFlatOpc(part)) return { ...(await packFlatOpc(part.path, preparation)), isLocked: false };
  checkLimit(context.workspace.limits, 'maxUnpacked', await unpackedSize(part.path));
  if (await isCompoundFile(part.path)) checkCompoundFile(await readFile(part.path));
  const path = await unlockedCopy(part, context);
  if (!path) return { path: part.path, mediaType: part.mediaType, isLocked: true };
  const mediaType = path === part.path ? part.mediaType : await detectMediaType(path, part.name);
  return { path, mediaType, isLocked: false };
}

export async function render(part: FilePart, context: FormatContext): Promise<Pdf> {
  const { options, workspace, engines } = context;
  const preparation = new Preparation(workspace);
  const { path, mediaType, isLocked } = await open(part, context, preparation);
  const family = familyOf(mediaType);
  if (!family) throw unsupported(mediaType);
  let input = path;
  if (!isLocked && family.module === 'calc') {
    const { prepareSheet } = await import('./sheets/prepare.ts');
    input = await prepareSheet(path, mediaType === part.mediaType ? part : { ...part, mediaType }, context);
  } else if (!isLocked) {
    input = await prepareDocument(path, mediaType, preparation);
  }

  const { fitSheetsToWidth, locale, trackedChanges, comments } = options;
  const output = workspace.newPath();
  const request = {
    input,
    name: part.name,
    output,
    filters: family.filters,
    encrypted: isLocked && isOoxml(mediaType),
    isLocked,
    fitSheetsToWidth,
    locale,
    trackedChanges,
    comments,
    tagged: options.tagged,
    inserts: preparation.inserts,
    hasEquations: preparation.hasEquations,
  };
  const [first, ...further] = triesOf(options);
  let answer = await engines.use(libreOffice, (ask) => ask({ ...request, password: first }));
  for (const password of further) {
    if (answer.refused === 'locked') answer = await engines.use(libreOffice, (ask) => ask({ ...request, password }));
  }
  const { refused, omitted = {}, created, modified } = answer;
  if (refused) throw refusalError(refused, family, options);
  if (comments === 'omit') delete preparation.omitted.headerComments;
  warnOfOmissions(preparation.omitted, part, workspace);
  warnOfOmissions(omitted, part, workspace);
  const { document } = await Pdf.load(await readFile(output));
  const metadata = readMetadata(document);
  // LibreOffice writes the time of the export.
  writeMetadata(document, { ...metadata, title: metadata.title ?? part.name, created, modified });
  return mendSigns(new Pdf(document));
}
