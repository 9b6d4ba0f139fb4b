import { PDFHeader } from 'pdf-lib';
import { embed } from '../../parts/originals.ts';
import type { FilePart, PdfPart } from '../../parts/part.ts';
import type { Note } from '../../parts/warnings.ts';
import type { Workspace } from '../../parts/workspace.ts';
import { dictsAt, key } from '../../pdf/file/objects.ts';
import { reachable } from '../../pdf/file/walk.ts';
import { mendAnnotations } from '../../pdf/pdfa/annotations.ts';
import { Checker } from '../../pdf/pdfa/check.ts';
import { claimLevel } from '../../pdf/pdfa/claim.ts';
import { associateFiles } from '../../pdf/pdfa/files.ts';
import { mendInks } from '../../pdf/pdfa/inks.ts';
import type { Level } from '../../pdf/pdfa/level.ts';
import { mend, mendGroupsAndLayers, removeActions, setOutputIntent } from '../../pdf/pdfa/mend.ts';
import { mendNames } from '../../pdf/pdfa/names.ts';
import { srgbProfile } from '../../pdf/pdfa/srgb.ts';
import { takeOutEmbedded } from '../embedded.ts';
import { redraw, type Options } from './faulty-pages.ts';
import { listed, lost, refusal } from './messages.ts';
import type { Way } from './ways.ts';

/** Part 2 allows embedded files only if they are PDF/A themselves, which docgate does not vouch for. */
function takeOut(part: PdfPart, level: Level, workspace: Workspace): Promise<FilePart[]> {
  const why = (name: string): string => `PDF/A-${level} cannot embed ${name}, so it is an extra result. PDF/A-3b can.`;
  return takeOutEmbedded(part, workspace, why);
}

/** Changes the part's PDF into PDF/A, or throws. Answers with the way, and with the files that it may not embed. */
export async function makePdfa(
  part: PdfPart,
  sources: FilePart[],
  options: Options,
  workspace: Workspace,
): Promise<{ way: Way; files: FilePart[] }> {
  const [{ pdf }, level] = [part, options.conformance];
  const document = pdf.edit();
  const warnings: Note[] = [];
  for (const source of sources) embed(source, pdf);
  const files = level === '3b' ? [] : await takeOut(part, level, workspace);
  const isSource = pdf.attachments.map((attachment) => workspace.inputs.some((input) => input === attachment));
  await pdf.settle();
  const associated = dictsAt(document.catalog, 'AF');
  for (const [index, file] of associated.slice(associated.length - isSource.length).entries()) {
    if (isSource[index]) file.set(key('AFRelationship'), key('Source'));
  }
  associateFiles(document);
  if (removeActions(document)) warnings.push(lost(level, 'scripts or actions'));
  mendAnnotations(document, level, (what) => warnings.push(lost(level, what)));
  mend(document, level);
  const way = await redraw(pdf, options, workspace, warnings);
  mendGroupsAndLayers(document, level);
  if (level !== '1b') {
    const objects = reachable(document.context, [document.catalog]);
    mendNames(objects);
    mendInks(document, objects);
  }
  setOutputIntent(document, srgbProfile());
  claimLevel(document, level);
  const faults = new Checker(level).document(document);
  if (faults.length > 0) throw refusal(level, listed(faults), 'Choose another level, or plain PDF.');
  document.context.header = PDFHeader.forVersion(1, level === '1b' ? 4 : 7);
  pdf.vouchForPdfa();
  for (const { code, message } of warnings) workspace.warn(part.source, code, message);
  return { way, files };
}
