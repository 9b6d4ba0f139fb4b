// Compares the text that a file stores with the text on its pages. It only reports; repairs live with the formats.
import { DocgateError } from '../../errors.ts';
import type { FormatContext } from '../formats/format.ts';
import type { RenderOptions } from '../parts/options.ts';
import type { FilePart } from '../parts/part.ts';
import type { Workspace } from '../parts/workspace.ts';
import type { Pdf } from '../pdf/document.ts';
import { compare } from './compare.ts';
import { findReader } from './registry.ts';
import type { StoredText } from './stored.ts';
import { Printed, Stored } from './texts.ts';
import { withoutQuotes, withQuotes } from './wording.ts';
import { Dictionary } from './words.ts';

export interface Finding {
  message: string;
  unquoted: string;
}

/** Nothing, if the pages say what is stored. */
export async function findDifferences(storedText: StoredText, pdf: Pdf): Promise<Finding | undefined> {
  const dictionary = new Dictionary();
  const stored = new Stored(dictionary);
  await storedText((passage) => stored.add(passage));
  const printed = new Printed(dictionary);
  // Loaded late, because the gateway imports the steps and must stay free of the PDF libraries.
  const { readPageTexts } = await import('../pdf/render/page-texts.ts');
  await readPageTexts(pdf, (page) => printed.addPage(page));
  const differences = compare(stored, printed);
  if (differences.length === 0) return undefined;
  return { message: withQuotes(differences, stored, printed), unquoted: withoutQuotes(differences) };
}

/** Loads PDFium and the part's reader while the engine prints, so that a process's first job does not wait for them. */
export function loadProofreader({ mediaType }: FilePart, { options }: FormatContext): void {
  const load = async (): Promise<void> => {
    if (await findReader(mediaType)) await (await import('../pdf/render/pdfium.ts')).loadPdfium();
  };
  if (options.proof !== 'off') load().catch(() => undefined);
}

/** Without `storedText`, the reader for the part's format is asked, if there is one. */
export async function proofread(
  part: FilePart,
  pdf: Pdf,
  context: FormatContext,
  storedText?: StoredText,
): Promise<void> {
  const { proof } = context.options;
  if (proof === 'off') return;
  const check = async (): Promise<Finding | undefined> => {
    const text = storedText ?? (await storedTextOf(part, context));
    return text && findDifferences(text, pdf);
  };
  // A file that the engine can read and the proofreader cannot keeps its pages.
  const finding = await check().catch(() => undefined);
  if (finding) report(finding, part, proof, context.workspace);
}

export function report(finding: Finding, part: FilePart, proof: RenderOptions['proof'], workspace: Workspace): void {
  if (proof === 'fail') {
    throw new DocgateError('TEXT_DIFFERS', `${finding.unquoted} Convert it with proof=warn to see what differs.`);
  }
  workspace.note({ code: 'TEXT_DIFFERS', part, ...finding });
}

export async function storedTextOf(part: FilePart, context: FormatContext): Promise<StoredText | undefined> {
  const read = await findReader(part.mediaType);
  if (!read) return undefined;
  const { unlockedCopy } = await import('../formats/office/unlock.ts');
  const path = await unlockedCopy(part, context);
  return path === undefined ? undefined : (add): Promise<void> => read({ ...context, part, path }, add);
}
