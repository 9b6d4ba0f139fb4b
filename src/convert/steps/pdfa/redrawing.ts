import { PDFNumber, type PDFPage } from 'pdf-lib';
import { rewritePdf } from '../../engines/ghostscript.ts';
import { findProgram } from '../../engines/programs.ts';
import type { Workspace } from '../../parts/workspace.ts';
import { Pdf } from '../../pdf/document.ts';
import { dictAt, textAt } from '../../pdf/file/objects.ts';
import { valuesAt } from '../../pdf/file/walk.ts';
import { Copier } from '../../pdf/merge/copier.ts';
import { withParents } from '../../pdf/merge/forms.ts';
import { retireAnnotation } from '../../pdf/pdfa/annotations.ts';
import { mendLigatures } from '../../pdf/pdfa/character-maps.ts';
import { Checker } from '../../pdf/pdfa/check.ts';
import { LAYERS, TRANSPARENCY } from '../../pdf/pdfa/check-objects.ts';
import type { Level } from '../../pdf/pdfa/level.ts';
import { looksAlike, type Area } from '../../pdf/pdfa/likeness.ts';
import { mend } from '../../pdf/pdfa/mend.ts';
import { blendInRgb, coverWith, excerpt, takeDrawing, writeOnly, type FaultyPage } from '../../pdf/pdfa/redraw.ts';
import { mendFonts } from '../../pdf/pdfa/stand-ins/mend-fonts.ts';
import { POINTS_PER_INCH, withRenderer, type RenderedPage, type Renderer } from '../../pdf/render/renderer.ts';
import { Pen } from '../../pdf/typeset/pen.ts';

// Print quality. A poster gets less, so that its picture stays near 75 MB in memory.
const RASTER_DPI = 300;
const MAX_RASTER_PIXELS = 25e6;
// Enough to see a line of small print.
const COMPARING_DPI = 50;
const MAX_COMPARED_SIDE = 1000;
// Ghostscript leaves out text that lies beyond the page, and hyphens and marks can come out as others.
const TEXT_TO_KEEP = 0.98;

/** The share of the characters of `before` that `after` has too, in any order and case: small capitals vary. */
function shareKept(before: string, after: string): number {
  const characters = (text: string): string[] => [...text.normalize('NFKD').toLowerCase().replace(/\s/g, '')];
  const stock = new Map<string, number>();
  for (const character of characters(after)) stock.set(character, (stock.get(character) ?? 0) + 1);
  const wanted = characters(before);
  const found = wanted.filter((character) => {
    const count = stock.get(character) ?? 0;
    stock.set(character, count - 1);
    return count > 0;
  });
  return wanted.length > 0 ? found.length / wanted.length : 1;
}

function fieldTexts({ annotations }: FaultyPage): string[] {
  return annotations.map(withParents).flatMap((line) => {
    const inherited = (name: string): string | undefined => line.map((node) => textAt(node, name)).find(Boolean);
    return inherited('FT') === 'Tx' ? (inherited('V') ?? []) : [];
  });
}

function comparingDpi(page: PDFPage): number {
  const { width, height } = page.getMediaBox();
  return Math.min(COMPARING_DPI, (POINTS_PER_INCH * MAX_COMPARED_SIDE) / Math.max(Math.abs(width), Math.abs(height)));
}

/** Each program draws fields, and comments without an appearance, in its own way. */
function freelyDrawnAreas({ page, annotations }: FaultyPage, dpi: number): Area[] {
  const { x, y, height } = page.getMediaBox();
  const scale = dpi / POINTS_PER_INCH;
  const free = annotations.filter((item) => textAt(item, 'Subtype') === 'Widget' || !dictAt(item, 'AP'));
  return free.map((annotation) => {
    const corners = valuesAt(annotation, 'Rect').map((value) => (value instanceof PDFNumber ? value.asNumber() : 0));
    const [x1 = 0, y1 = 0, x2 = 0, y2 = 0] = corners;
    const columns = [x1, x2].map((value) => (value - x) * scale);
    const rows = [y1, y2].map((value) => (y + height - value) * scale);
    return [Math.min(...columns) - 1, Math.min(...rows) - 1, Math.max(...columns) + 1, Math.max(...rows) + 1];
  });
}

/** Replaces what the faulty pages of one PDF draw. */
export class Redrawing {
  private constructor(
    private readonly pdf: Pdf,
    /** Each page, with the text that it must keep. */
    private readonly texts: Map<FaultyPage, string>,
    /** Each page as it looked, small and grey. */
    private readonly looks: Map<FaultyPage, RenderedPage>,
    private readonly level: Level,
    private readonly workspace: Workspace,
  ) {}

  static async prepare(pdf: Pdf, pages: FaultyPage[], level: Level, workspace: Workspace): Promise<Redrawing> {
    const texts = new Map<FaultyPage, string>();
    const looks = new Map<FaultyPage, RenderedPage>();
    await withRenderer(await excerpt(pdf, pages), workspace.limits, (renderer) => {
      for (const [at, page] of pages.entries()) {
        texts.set(page, [renderer.text(at), ...fieldTexts(page)].join('\n'));
        looks.set(page, renderer.render(at, { dpi: comparingDpi(page.page), grey: true }));
      }
    });
    return new Redrawing(pdf, texts, looks, level, workspace);
  }

  /** Has Ghostscript redraw the pages, and answers with those that it could not. `optional` lets it be missing. */
  async rewrite(optional: boolean): Promise<FaultyPage[]> {
    const pages = [...this.texts.keys()];
    if (optional && !findProgram('ghostscript')) return pages;
    // All it can do with transparency is to make a picture, without the text.
    const hopeful = pages.filter(({ faults }) => !faults.includes(TRANSPARENCY));
    const done = await this.#takeFromGhostscript(hopeful, false);
    for (const page of done) this.#retireAnnotations(page);
    return pages.filter((page) => !done.has(page));
  }

  /** Makes pictures of the pages. The text lies below: in its place if Ghostscript can set it, else line by line. */
  async rasterize(pages: FaultyPage[]): Promise<void> {
    if (pages.length === 0) return;
    const { workspace } = this;
    await withRenderer(await excerpt(this.pdf, pages), workspace.limits, async (renderer) => {
      const worded = findProgram('ghostscript') ? pages.filter((page) => this.texts.get(page)?.trim()) : [];
      const placed = await this.#takeFromGhostscript(worded, true);
      const pen = new Pen(this.pdf.document.context);
      for (const [at, faulty] of pages.entries()) {
        if (!placed.has(faulty)) writeOnly(faulty.page, this.texts.get(faulty) ?? '', pen);
        coverWith(faulty.page, renderer.render(at, { dpi: this.#dpiFor(faulty.page) }));
        this.#retireAnnotations(faulty);
      }
      pen.finish();
    });
  }

  #dpiFor(page: PDFPage): number {
    const { width, height } = page.getMediaBox();
    const pixels = Math.min(MAX_RASTER_PIXELS, this.workspace.limits.maxPixels / 2);
    return Math.min(RASTER_DPI, POINTS_PER_INCH * Math.sqrt(pixels / Math.abs(width * height)));
  }

  #retireAnnotations({ page, annotations }: FaultyPage): void {
    for (const annotation of annotations) retireAnnotation(this.pdf.document, page.node, annotation);
  }

  #looksAsBefore(faulty: FaultyPage, renderer: Renderer, at: number): boolean {
    const dpi = comparingDpi(faulty.page);
    const before = this.looks.get(faulty);
    return !!before && looksAlike(before, renderer.render(at, { dpi, grey: true }), freelyDrawnAreas(faulty, dpi));
  }

  /** Takes over each page that comes back conforming, with its text and with its look, and answers with those. */
  async #takeFromGhostscript(pages: FaultyPage[], textOnly: boolean): Promise<Set<FaultyPage>> {
    const { level, workspace } = this;
    const taken = new Set<FaultyPage>();
    if (pages.length === 0) return taken;
    const [input, output, timeout] = [workspace.newPath(), workspace.newPath(), workspace.limits.engineTimeout];
    await (await excerpt(this.pdf, pages)).save(input);
    const bytes = await rewritePdf({ input, output, part: level.charAt(0), textOnly, timeout });
    const result = bytes && (await loadIfWhole(bytes));
    if (result?.pageCount !== pages.length) return taken;
    mend(result.edit(), level);
    mendLigatures(result.edit());
    blendInRgb(result.edit());
    mendFonts(result.edit());
    mend(result.edit(), level);
    const [checker, copier] = [new Checker(level), new Copier(result.document, this.pdf.document, new Map())];
    await withRenderer(result, workspace.limits, (renderer) => {
      for (const [at, faulty] of pages.entries()) {
        const page = result.document.getPage(at);
        const kept = shareKept(this.texts.get(faulty) ?? '', renderer.text(at));
        // The text of hidden layers is meant to go.
        const whole = faulty.faults.includes(LAYERS) ? kept > 0 : kept >= TEXT_TO_KEEP;
        if (!whole || checker.drawing(page.node).length > 0) continue;
        if (!textOnly && !this.#looksAsBefore(faulty, renderer, at)) continue;
        takeDrawing(faulty.page, page, copier);
        taken.add(faulty);
      }
    });
    return taken;
  }
}

async function loadIfWhole(bytes: Buffer): Promise<Pdf | undefined> {
  try {
    return await Pdf.load(bytes);
  } catch {
    return undefined;
  }
}
