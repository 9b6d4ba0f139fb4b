import type { Note } from '../../parts/warnings.ts';
import type { Workspace } from '../../parts/workspace.ts';
import type { Pdf } from '../../pdf/document.ts';
import { dictsAt } from '../../pdf/file/objects.ts';
import { Checker } from '../../pdf/pdfa/check.ts';
import { LAYERS } from '../../pdf/pdfa/check-objects.ts';
import type { Level } from '../../pdf/pdfa/level.ts';
import { mend } from '../../pdf/pdfa/mend.ts';
import type { FaultyPage } from '../../pdf/pdfa/redraw.ts';
import { mendFonts } from '../../pdf/pdfa/stand-ins/mend-fonts.ts';
import { dropTags } from '../../pdf/tags/drop.ts';
import { listed, lost, refusal } from './messages.ts';
import { Redrawing } from './redrawing.ts';
import type { Way } from './ways.ts';

export interface Options {
  conformance: Level;
  rasterize: boolean;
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

/** Brings each page that breaks a rule into line, in the way that changes least. */
export async function redraw(pdf: Pdf, options: Options, workspace: Workspace, warnings: Note[]): Promise<Way> {
  const { conformance: level, rasterize } = options;
  if (faultyPages(pdf, level).length === 0) return 'structure';
  mendFonts(pdf.edit());
  mend(pdf.edit(), level);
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
  if (dropTags(pdf)) {
    const message = `For PDF/A-${level}, pages were drawn anew, so its tags for screen readers were removed.`;
    warnings.push({ code: 'TAGS_LOST', message });
  }
  mend(pdf.edit(), level);
  const remaining = faultyPages(pdf, level);
  if (remaining.length > 0) throw refusal(level, describe(remaining), 'Convert it to plain PDF.');
  return left.length > 0 ? 'raster' : 'ghostscript';
}
