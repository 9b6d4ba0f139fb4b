import { escapeMarkup } from '../../../../markup.ts';
import type { Group } from './events.ts';

type Words = Group['words'];

// RTF measures in twentieths of a point, and type in half points.
const TWIPS = 20;

function style(declarations: (string | number | undefined)[]): string {
  return declarations.filter(Boolean).join(';');
}

/** Collects the runs, paragraphs and table rows of native RTF as HTML. */
export class Layout {
  readonly colours: string[] = [];
  readonly #blocks: string[] = [];
  #rows = '';
  #cells = '';
  #cell = '';
  #paragraph = '';
  #run: { opening: string; text: string; closing: string } | undefined;

  text(text: string, words: Words, link?: string): void {
    const css = style([
      words.b && 'font-weight:bold',
      words.i && 'font-style:italic',
      words.ul ? 'text-decoration:underline' : undefined,
      words.strike && 'text-decoration:line-through',
      words.super && 'vertical-align:super',
      words.sub && 'vertical-align:sub',
      words.fs && `font-size:${words.fs / 2}pt`,
      words.cf && `color:${this.colours[words.cf] ?? 'inherit'}`,
      words.highlight && `background:${this.colours[words.highlight] ?? 'none'}`,
    ]);
    const opening = `<span style="${css}">${link ? `<a href="${escapeMarkup(link)}">` : ''}`;
    // A run is escaped as a whole, since the two halves of an emoji arrive one by one.
    if (opening !== this.#run?.opening) this.inline('');
    this.#run ??= { opening, text: '', closing: `${link ? '</a>' : ''}</span>` };
    this.#run.text += text;
  }

  inline(html: string): void {
    const { opening = '', text = '', closing = '' } = this.#run ?? {};
    this.#paragraph += opening + escapeMarkup(text) + closing + html;
    this.#run = undefined;
  }

  endParagraph(words: Words): void {
    this.inline('');
    const css = style([
      'white-space:pre-wrap',
      words.qc && 'text-align:center',
      words.qr && 'text-align:right',
      words.qj && 'text-align:justify',
      words.li && `margin-left:${Math.max(0, words.li) / TWIPS}pt`,
    ]);
    const html = `<div dir="${words.rtlpar ? 'rtl' : 'auto'}" style="${css}">${this.#paragraph || '<br>'}</div>`;
    this.#paragraph = '';
    if (words.intbl) {
      this.#cell += html;
    } else {
      this.#endTable();
      this.#blocks.push(html);
    }
  }

  endCell(words: Words): void {
    this.endParagraph({ ...words, intbl: 1 });
    this.#cells += `<td style="border:1px solid #999;padding:2pt 5pt;vertical-align:top">${this.#cell}</td>`;
    this.#cell = '';
  }

  endRow(): void {
    this.#rows += `<tr>${this.#cells}</tr>`;
    this.#cells = '';
  }

  toHtml(): string {
    if (this.#paragraph || this.#run) this.endParagraph({});
    this.#endTable();
    return this.#blocks.join('');
  }

  #endTable(): void {
    if (this.#cells) this.endRow();
    if (this.#rows) this.#blocks.push(`<table style="border-collapse:collapse">${this.#rows}</table>`);
    this.#blocks.push(this.#cell);
    this.#rows = this.#cell = '';
  }
}
