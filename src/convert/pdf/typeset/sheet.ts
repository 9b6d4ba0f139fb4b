import { PDFHexString, type PDFPage, type PDFRef } from 'pdf-lib';
import type { Pdf } from '../document.ts';
import { key } from '../file/objects.ts';
import { addBlankPage } from '../merge/add-pages.ts';
import type { Size } from '../pages/paper.ts';
import { setLanguageIfNone, setTagClaim, TagWriter, type Tag } from '../tags/writer.ts';
import { MARGIN, type Text } from './blocks.ts';
import type { Line } from './line-breaks.ts';
import { fillColor, operands, Pen } from './pen.ts';
import { compressedStream } from './subset.ts';
import type { Region } from './system-fonts.ts';

export interface Layout {
  paper: Size;
  region: Region;
  /** If given, the pages are tagged, as being in this language. */
  language?: string;
  /** Hears of each page before it is added, maybe twice, and may throw to stop a text that is too long. */
  onPage(count: number): void;
}

/** The height of a line, and the depth of its baseline, in font sizes. */
export const LEADING = 1.3;
const BASELINE = 1;
const HAIRLINE = 0.5;

/** A stretch across the page, in points from its left edge. */
export interface Span {
  left: number;
  width: number;
}

export function alignedLeft({ left, width }: Span, ownWidth: number, align: Text['align'] = 'left'): number {
  return left + (width - ownWidth) * { left: 0, center: 0.5, right: 1 }[align];
}

/** The page being filled. Heights are measured down from its top edge. */
export class Sheet {
  /** Where the next block starts. */
  top = MARGIN;
  readonly pdf: Pdf;
  readonly layout: Layout;
  /** Between the margins. */
  readonly span: Span;
  readonly #pen: Pen;
  readonly #tags: { writer: TagWriter; top: Tag } | undefined;
  #page: PDFPage;
  #pageCount = 0;
  #content = '';

  constructor(pdf: Pdf, layout: Layout) {
    this.pdf = pdf;
    this.layout = layout;
    this.span = { left: MARGIN, width: layout.paper[0] - 2 * MARGIN };
    this.#pen = new Pen(pdf.edit().context);
    this.#page = this.#addPage();
    if (layout.language === undefined) return;
    const writer = new TagWriter(pdf.edit());
    this.#tags = { writer, top: writer.add('Document') };
    setLanguageIfNone(pdf.edit(), layout.language);
    setTagClaim(pdf.edit(), true);
  }

  /** A new element, if the pages are tagged. What is drawn without one is an artifact, which screen readers pass over. */
  tag(type: string, parent?: Tag): Tag | undefined {
    return this.#tags?.writer.add(type, parent ?? this.#tags.top);
  }

  /** The height between the margins. */
  get capacity(): number {
    return this.layout.paper[1] - 2 * MARGIN;
  }

  get room(): number {
    return this.capacity + MARGIN - this.top;
  }

  turn(): void {
    this.#closePage();
    this.#page = this.#addPage();
    this.top = MARGIN;
  }

  /** Turns the page unless the height fits, or a new page would not help. */
  need(height: number): void {
    if (height > this.room && this.top > MARGIN) this.turn();
  }

  write(line: Line, { align, color }: Text, span: Span, top: number, tag?: Tag): void {
    const x = alignedLeft(span, line.width, align ?? (line.rightToLeft ? 'right' : 'left'));
    this.#draw(this.#pen.write(this.#page, line, x, this.#y(top + BASELINE * line.size), color), tag);
  }

  fill(color: string, { left, width }: Span, top: number, height: number): void {
    this.#draw(`${fillColor(color)} ${operands(left, this.#y(top + height), width, height)} re f\n`);
  }

  /** A hairline under what was drawn last. */
  rule(color: string, span: Span): void {
    this.fill(color, span, this.top - HAIRLINE, HAIRLINE);
  }

  place(picture: PDFRef, { left, width }: Span, height: number, description: string): void {
    const figure = this.tag('Figure');
    figure?.dict.set(key('Alt'), PDFHexString.fromText(description));
    const name = this.#page.node.newXObject('Picture', picture).asString();
    this.#draw(`q ${operands(width, 0, 0, height, left, this.#y(this.top + height))} cm ${name} Do Q\n`, figure);
  }

  link(targetPage: number, { left, width }: Span, height: number): void {
    this.pdf.pageLinks.push({
      pageIndex: this.#pageCount - 1,
      rectangle: [left, this.#y(this.top + height), left + width, this.#y(this.top)],
      targetPage,
    });
  }

  /** Gives the characters that no font has. */
  finish(): string[] {
    this.#closePage();
    return this.#pen.finish();
  }

  #draw(operators: string, tag?: Tag): void {
    if (!this.#tags || !operators) this.#content += operators;
    else this.#content += `${tag ? this.#tags.writer.mark(tag, this.#page.ref) : '/Artifact BMC\n'}${operators}EMC\n`;
  }

  #y(depth: number): number {
    return this.layout.paper[1] - depth;
  }

  #addPage(): PDFPage {
    this.layout.onPage(++this.#pageCount);
    return addBlankPage(this.pdf.edit(), this.layout.paper);
  }

  #closePage(): void {
    this.#page.node.addContentStream(compressedStream(this.pdf.edit().context, `q\n${this.#content}Q`));
    this.#content = '';
  }
}
