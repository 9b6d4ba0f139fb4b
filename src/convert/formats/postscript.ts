// PostScript and EPS, which Ghostscript runs. Comments follow Adobe's Document Structuring Conventions 3.0.
import { mkdir, readFile, rm } from 'node:fs/promises';
import { DocgateError } from '../../errors.ts';
import { damaged, readWithLibrary } from '../damage.ts';
import { runPostScript } from '../engines/ghostscript.ts';
import { checkLimit } from '../limits.ts';
import type { FilePart } from '../parts/part.ts';
import { Pdf } from '../pdf/document.ts';
import { operatorsOf, spellNumbers, surroundContent } from '../pdf/file/page-content.ts';
import { paperSize } from '../pdf/pages/paper.ts';
import { onOnePage } from '../pdf/pages/picture-layout.ts';
import type { FormatContext } from './format.ts';
import { addName, settingFor } from './images/pages.ts';

const HEADER_BYTES = 4096;
// The second form is the binary header of an EPS with a preview picture.
const ENCAPSULATED = /^(.?%!PS-Adobe-\S+ EPSF|\xc5\xd0\xd3\xc6)/;
// Operators that paint a path, a shading, a picture or text.
const PAINTS = /(?<![\w/])(f\*?|[SsF]|[Bb]\*?|sh|Do|BI|BT)(?!\w)/;

/** A program that is cut off between two commands runs without an error. Only its comments tell. */
function isCutOff(bytes: Buffer, header: string, pageCount: number): boolean {
  const declared = /^%%Pages: *(\d+|\(atend\))/m.exec(header)?.[1];
  if (!declared || bytes.includes('%%EOF') || bytes.includes('%%Trailer')) return false;
  return declared === '(atend)' || pageCount < Number(declared);
}

function isBlank({ document }: Pdf): boolean {
  return document.getPages().every((page) => !PAINTS.test(operatorsOf(page).toString('latin1')));
}

/** An EPS is a picture, and gets a picture's page. */
async function placeAsPicture(pdf: Pdf, part: FilePart, context: FormatContext): Promise<void> {
  const page = pdf.edit().getPage(0);
  const { width, height } = page.getSize();
  const setting = settingFor(part, context);
  const extent = { size: [width, height], isTrueSize: setting.manner !== 'attached', mayContinue: false } as const;
  const layout = onOnePage(extent, setting);
  const { paper, box } = layout;
  const scale = box.width / width;
  const matrix = spellNumbers([scale, 0, 0, scale, box.left, paper[1] - box.top - box.height]);
  surroundContent(page, `${matrix} cm 0 0 ${spellNumbers([width, height])} re W n`, '');
  page.setSize(...paper);
  await addName(pdf, [layout], part, context);
}

export async function render(part: FilePart, context: FormatContext): Promise<Pdf> {
  const { workspace, options } = context;
  const { limits } = workspace;
  const folder = workspace.newPath();
  await mkdir(folder);
  const outcome = await runPostScript({
    input: part.path,
    folder,
    paper: paperSize(options.pageSize),
    lastPage: Math.min(limits.maxPages + 1, 2 ** 31 - 1),
    timeout: limits.engineTimeout,
  }).finally(() => rm(folder, { recursive: true, force: true }));
  if ('error' in outcome) throw damaged(`its PostScript stops with the error "${outcome.error}"`);
  // The program has had a hand in these bytes.
  const pdf = await readWithLibrary(() => Pdf.load(outcome.pdf));
  checkLimit(limits, 'maxPages', pdf.pageCount);

  const bytes = await readFile(part.path);
  const header = bytes.toString('latin1', 0, HEADER_BYTES);
  if (isCutOff(bytes, header, pdf.pageCount)) throw damaged('the PostScript is cut off');
  if (readWithLibrary(() => isBlank(pdf))) {
    const message = 'This PostScript prints nothing. It may be a font, or lack its end. Send the document as a PDF.';
    throw new DocgateError('UNSUPPORTED_FORMAT', message);
  }
  if (ENCAPSULATED.test(header) && pdf.pageCount === 1) await placeAsPicture(pdf, part, context);
  return pdf;
}
