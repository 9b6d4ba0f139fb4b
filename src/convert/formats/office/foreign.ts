// Formats of which LibreOffice reads only some versions: Visio, iWork, WordPerfect and the like.
// So where it reads nothing, that says nothing against the file.
import { DocgateError } from '../../../errors.ts';
import type { Limits } from '../../limits.ts';
import type { FilePart } from '../../parts/part.ts';
import type { Pdf } from '../../pdf/document.ts';
import { withRenderer } from '../../pdf/render/renderer.ts';
import type { FormatContext } from '../format.ts';
import { unsupported } from '../unsupported.ts';
import { render as renderOffice } from './office.ts';

// Enough for one small word to leave a trace.
const GLANCE = { dpi: 24, grey: true };
const WHITE = 255;

function isBlank(pdf: Pdf, limits: Limits): Promise<boolean> {
  return withRenderer(pdf, limits, (renderer) => {
    for (let index = 0; index < pdf.pageCount; index++) {
      if (renderer.text(index).trim() !== '') return false;
      if (renderer.render(index, GLANCE).data.some((shade) => shade !== WHITE)) return false;
    }
    return true;
  });
}

export async function render(part: FilePart, context: FormatContext): Promise<Pdf> {
  const pdf = await renderOffice(part, context).catch((error: unknown) => {
    const isRefusal = error instanceof DocgateError && error.code === 'CORRUPT_INPUT';
    throw isRefusal ? unsupported(part.mediaType, 'LibreOffice cannot read this file') : error;
  });
  if (await isBlank(pdf, context.workspace.limits)) {
    throw unsupported(part.mediaType, 'LibreOffice finds nothing to print in this file');
  }
  return pdf;
}
