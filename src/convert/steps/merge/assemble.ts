import { PDFPageLeaf } from 'pdf-lib';
import { DocgateError } from '../../../errors.ts';
import { checkLimit } from '../../limits.ts';
import { shownAs } from '../../parts/fate.ts';
import { attemptOrFail, blame } from '../../parts/faults.ts';
import { pdfPart, withDescendants, type Draft, type FilePart, type OwnText, type PdfPart } from '../../parts/part.ts';
import type { Workspace } from '../../parts/workspace.ts';
import { Pdf } from '../../pdf/document.ts';
import { appendPdf } from '../../pdf/merge/merge.ts';
import { setOutline, type Bookmark } from '../../pdf/merge/outline.ts';
import { readFields, readMetadata, writeMetadata, type Metadata } from '../../pdf/metadata/metadata.ts';
import { finishTagged } from '../../pdf/tags/finish.ts';
import { claimsTags } from '../../pdf/tags/read.ts';
import { keepIfChangeLoses } from '../edit-pdfs.ts';
import { paginate, type Drafts } from './numbering.ts';

// Well within what PDF/A allows a string.
const LONGEST_TITLE = 2000;

/** A part's own bookmarks stand below the one for the part. */
function bookmarksOf(parts: FilePart[], own: Map<FilePart, Bookmark[]>): Bookmark[] {
  return parts.flatMap((part): Bookmark[] => {
    if (part.firstPage === undefined || part.shownBy) return [];
    const children = [...(own.get(part) ?? []), ...bookmarksOf(part.children, own)];
    return [{ title: part.name, pageIndex: part.firstPage - 1, children }];
  });
}

/** Counts the page tree itself, not what the library remembers of it. */
function checkPageCount({ document }: Pdf, expected: number): void {
  let found = 0;
  document.catalog.Pages().traverse((node) => (found += Number(node instanceof PDFPageLeaf)));
  if (found !== expected) throw new Error(`The merged PDF has ${found} pages, but its parts have ${expected}.`);
}

async function proofreadOwnPages(mail: FilePart, pdf: Pdf, text: OwnText, workspace: Workspace): Promise<void> {
  const { proofreadMail } = await import('../../proof/web/mail.ts');
  await attemptOrFail(mail, () => proofreadMail(mail, pdf, text, workspace));
}

/** The title and the dates that a part's format has found in it. */
function ownMetadata(part: FilePart, { document }: Pdf): Partial<Metadata> {
  const { title, created, modified } = readFields(document, ['title', 'created', 'modified']);
  // Ghostscript writes the time of the conversion.
  return part.mediaType.includes('postscript') ? {} : { title, created, modified };
}

async function join(inputs: FilePart[], drafts: Drafts, workspace: Workspace): Promise<Pdf> {
  const merged = await Pdf.create();
  const bookmarks = new Map<FilePart, Bookmark[]>();
  const { tagged, locale } = workspace.renderOptions;
  let metadata: Partial<Metadata> = {};
  for (const part of withDescendants(inputs)) {
    const draft = drafts.get(part);
    // Its mail has chosen that it gets no pages.
    if (!draft && part.fate?.kind === 'embedded') merged.attachments.push(part);
    if (!draft) continue;
    const pdf = await attemptOrFail(part, draft.finish);
    if (draft.ownText && workspace.renderOptions.proof !== 'off')
      await proofreadOwnPages(part, pdf, draft.ownText, workspace);
    const { maxDpi } = workspace.renderOptions;
    if (part.cover && maxDpi) await (await import('../lighten.ts')).scalePicturesDown(pdf, part, maxDpi, workspace);
    if (part.cover) part.fate = shownAs('onPages', part.fate);
    part.hasDirectory = draft.hasDirectory;
    keepIfChangeLoses(part, pdf, workspace);
    const onTagsLost = (message: string): void => workspace.warn(part, 'TAGS_LOST', message);
    if (tagged && !claimsTags(pdf.document)) onTagsLost('It is not tagged, so the result does not claim to be.');
    if (inputs.length === 1 && part === inputs[0]) metadata = draft.metadata ?? ownMetadata(part, pdf);
    bookmarks.set(part, await attemptOrFail(part, () => appendPdf(merged, pdf, undefined, { onTagsLost })));
  }
  setOutline(merged.edit(), bookmarksOf(inputs, bookmarks));
  const title = (metadata.title?.trim() || inputs[0]?.name)?.slice(0, LONGEST_TITLE);
  writeMetadata(merged.edit(), { ...readMetadata(merged.document), ...metadata, title });
  if (tagged) finishTagged(merged.edit(), locale);
  return merged;
}

/** A part has several PDFs after a step that splits or keeps. They follow one another. */
function draftOf(pdfs: Pdf[]): Draft {
  const finish = async (): Promise<Pdf> => {
    if (pdfs.length === 1 && pdfs[0]) return pdfs[0];
    const joined = await Pdf.create();
    const bookmarks: Bookmark[] = [];
    for (const pdf of pdfs) bookmarks.push(...(await appendPdf(joined, pdf)));
    setOutline(joined.edit(), bookmarks);
    return joined;
  };
  return { pageCount: pdfs.reduce((sum, { pageCount }) => sum + pageCount, 0), finish };
}

/** One PDF of these inputs and all that came out of them. Records each part's pages. */
export async function assemble(
  inputs: FilePart[],
  rendered: PdfPart[],
  workspace: Workspace,
  pagesBefore: number,
): Promise<PdfPart> {
  const pdfs = new Map<FilePart, Pdf[]>();
  for (const { source, pdf } of rendered) pdfs.set(source, [...(pdfs.get(source) ?? []), pdf]);
  const drafts: Drafts = new Map([...pdfs].map(([source, own]) => [source, draftOf(own)]));
  const pages = await paginate(inputs, drafts, workspace);
  checkLimit(workspace.limits, 'maxPages', pagesBefore + pages);
  const blank = inputs.find((input) => !input.pages);
  if (blank)
    throw blame(blank, new DocgateError('CORRUPT_INPUT', 'It holds no document. Send it again with its content.'));

  // A PDF that is the whole input keeps its own bookmarks, and its bytes.
  const lone = inputs.length === 1 && inputs[0]?.mediaType === 'application/pdf';
  const untouched = lone && inputs[0] ? drafts.get(inputs[0]) : undefined;
  const pdf = await (untouched?.finish() ?? join(inputs, drafts, workspace));
  checkPageCount(pdf, pages);
  const [first] = inputs;
  if (!first) throw new Error('There is no input to merge.');
  const shows = withDescendants(inputs).filter((part) => drafts.has(part));
  return pdfPart(pdf, first, shows);
}
