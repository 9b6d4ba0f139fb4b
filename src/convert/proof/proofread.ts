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

// In bytes. The words of a larger file are not held in memory while its engine needs the most.
const LARGEST_READ_AHEAD = 1024 * 1024;
// Their readers go by what the printing finds: the warnings of an old Word file, and the style sheets of a web page.
const READ_AFTER_PRINT = ['application/msword', 'text/html'];

export interface Finding {
  message: string;
  unquoted: string;
}

async function readStored(storedText: StoredText): Promise<Stored> {
  const stored = new Stored(new Dictionary());
  await storedText((passage) => stored.add(passage));
  return stored;
}

/** Nothing, if the pages say what is stored. */
export async function findDifferences(storedText: StoredText, pdf: Pdf): Promise<Finding | undefined> {
  return compareWithPages(await readStored(storedText), pdf);
}

async function compareWithPages(stored: Stored, pdf: Pdf): Promise<Finding | undefined> {
  const printed = new Printed(stored.required.dictionary);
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

/** Proofreads one part, with the reader for its format, if there is one. */
export class Proofreader {
  #stored: Promise<Stored | undefined> | undefined;

  constructor(
    private readonly part: FilePart,
    private readonly context: FormatContext,
  ) {}

  /** For the time in which an engine prints the part. With a core to spare, the stored text is read meanwhile. */
  readAhead(): void {
    const { options, workspace } = this.context;
    if (READ_AFTER_PRINT.includes(this.part.mediaType) || this.part.size > LARGEST_READ_AHEAD) return;
    if (options.proof !== 'off' && workspace.cores() > 1) void this.#read();
  }

  /** Resolves once nothing is being read any more. */
  async settled(): Promise<void> {
    await this.#stored;
  }

  async check(pdf: Pdf): Promise<void> {
    const { options, workspace } = this.context;
    if (options.proof === 'off') return;
    const stored = await this.#read();
    const finding = stored && (await compareWithPages(stored, pdf).catch(() => undefined));
    if (finding) report(finding, this.part, options.proof, workspace);
  }

  #read(): Promise<Stored | undefined> {
    this.#stored ??= storedTextOf(this.part, this.context)
      .then((text) => text && readStored(text))
      // A file that the engine can read and the proofreader cannot keeps its pages.
      .catch(() => undefined);
    return this.#stored;
  }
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
