import { PDFHeader } from 'pdf-lib';
import { DocgateError } from '../../../errors.ts';
import { embed } from '../../parts/originals.ts';
import type { FilePart, PdfPart } from '../../parts/part.ts';
import type { Note } from '../../parts/warnings.ts';
import type { Workspace } from '../../parts/workspace.ts';
import type { Pdf } from '../../pdf/document.ts';
import { dictsAt, key } from '../../pdf/file/objects.ts';
import { mendAnnotations } from '../../pdf/pdfa/annotations.ts';
import { Checker } from '../../pdf/pdfa/check.ts';
import { LAYERS } from '../../pdf/pdfa/check-objects.ts';
import { claimLevel } from '../../pdf/pdfa/claim.ts';
import { associateFiles } from '../../pdf/pdfa/files.ts';
import type { Level } from '../../pdf/pdfa/level.ts';
import { mend, mendGroupsAndLayers, removeActions, setOutputIntent } from '../../pdf/pdfa/mend.ts';
import type { FaultyPage } from '../../pdf/pdfa/redraw.ts';
import { srgbProfile } from '../../pdf/pdfa/srgb.ts';
import { takeOutEmbedded } from '../embedded.ts';
import { Redrawing } from './redrawing.ts';
import type { Way } from './ways.ts';

interface Options {
  conformance: Level;
  rasterize: boolean;
}

// Enough to find the trouble, in a message that stays readable.
const MOST_NAMED = 10;

function listed(items: (string | number)[]): string {
  const distinct = [...new Set(items)];
  const rest = distinct.length - MOST_NAMED;
  return distinct.slice(0, MOST_NAMED).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

function describe(pages: FaultyPage[]): string {
  const numbers = listed(pages.map(({ index }) => index + 1));
  return `${listed(pages.flatMap(({ faults }) => faults))} (${pages.length === 1 ? 'page' : 'pages'} ${numbers})`;
}

function faultyPages({ document }: Pdf, level: Level): FaultyPage[] {
  const checker = new Checker(level);
  return document.getPages().flatMap((page, index) => {
    const faults = checker.drawing(page.node);
    const annotations = dictsAt(page.node, 'Annots').filter((annotation) => {
      const own = checker.annotation(annotation);
      faults.push(...own);
      return own.length > 0;
    });
    return faults.length > 0 ? [{ index, page, faults, annotations }] : [];
  });
}

function refusal(level: Level, faults: string, wayOut: string): DocgateError {
  return new DocgateError('UNSUPPORTED_FORMAT', `It cannot become PDF/A-${level}, because it has ${faults}. ${wayOut}`);
}

/** Part 2 allows embedded files only if they are PDF/A themselves, which docgate does not vouch for. */
function takeOut(part: PdfPart, level: Level, workspace: Workspace): Promise<FilePart[]> {
  const why = (name: string): string => `PDF/A-${level} cannot embed ${name}, so it is an extra result. PDF/A-3b can.`;
  return takeOutEmbedded(part, workspace, why);
}

function lost(level: Level, what: string): Note {
  return { code: 'PDF_FEATURES_LOST', message: `For PDF/A-${level}, its ${what} were removed.` };
}

async function redraw(pdf: Pdf, options: Options, workspace: Workspace, warnings: Note[]): Promise<Way> {
  const { conformance: level, rasterize } = options;
  const faulty = faultyPages(pdf, level);
  if (faulty.length === 0) return 'structure';
  const redrawing = await Redrawing.prepare(pdf, faulty, level, workspace);
  const left = await redrawing.rewrite(rasterize);
  if (left.length > 0 && !rasterize) {
    throw refusal(level, describe(left), `Set rasterize to true${level === '1b' ? ', or choose 2b' : ''}.`);
  }
  await redrawing.rasterize(left);
  const rewritten = faulty.filter((page) => !left.includes(page));
  if (rewritten.length > 0) {
    const message = `For PDF/A-${level}, Ghostscript redrew pages with ${describe(rewritten)}. Fonts and colours may differ.`;
    warnings.push({ code: 'PDFA_REWRITTEN', message });
  }
  if (left.length > 0) {
    const message = `For PDF/A-${level}, pages with ${describe(left)} became pictures. Their text can still be searched.`;
    warnings.push({ code: 'PDFA_RASTERIZED', message });
  }
  if (faulty.some(({ faults }) => faults.includes(LAYERS))) warnings.push(lost(level, 'hidden layers, if any,'));
  if (faulty.some(({ annotations }) => annotations.length > 0)) {
    const message = `For PDF/A-${level}, form fields or comments became a fixed part of their page.`;
    warnings.push({ code: 'PDF_FEATURES_LOST', message });
  }
  mend(pdf.edit(), level);
  const remaining = faultyPages(pdf, level);
  if (remaining.length > 0) throw refusal(level, describe(remaining), 'Convert it to plain PDF.');
  return left.length > 0 ? 'raster' : 'ghostscript';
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
  setOutputIntent(document, srgbProfile());
  claimLevel(document, level);
  const faults = new Checker(level).document(document);
  if (faults.length > 0) throw refusal(level, listed(faults), 'Choose another level, or plain PDF.');
  document.context.header = PDFHeader.forVersion(1, level === '1b' ? 4 : 7);
  pdf.vouchForPdfa();
  for (const { code, message } of warnings) workspace.warn(part.source, code, message);
  return { way, files };
}
