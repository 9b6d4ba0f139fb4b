import type { Group } from './events.ts';

type Words = Group['words'];

// RTF measures in twentieths of a point, and type in half points.
const TWIPS = 20;

function escapeHtml(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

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
  #run: { opening: string; closing: string } | undefined;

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
    const opening = `<span style="${css}">${link ? `<a href="${escapeHtml(link)}">` : ''}`;
    // One element for a whole run, or a tag would split the two halves of an emoji.
    if (opening !== this.#run?.opening) {
      this.inline(opening);
      this.#run = { opening, closing: `${link ? '</a>' : ''}</span>` };
    }
    this.#paragraph += escapeHtml(text);
  }

  inline(html: string): void {
    this.#paragraph += (this.#run?.closing ?? '') + html;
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
    if (this.#paragraph) this.endParagraph({});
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
