import { compile } from 'html-to-text';

const HEADINGS = ['h1', 'h2', 'h3', 'h4', 'h5', 'h6'];

/** The words of an HTML page as they were written, without its layout. */
export const htmlToText: (html: string) => string = compile({
  wordwrap: false,
  selectors: [
    ...HEADINGS.map((selector) => ({ selector, options: { uppercase: false } })),
    { selector: 'a', options: { hideLinkHrefIfSameAsText: true } },
    { selector: 'img[src^="data:"]', format: 'skip' },
    // Mail uses tables for layout; without these, the words of neighbouring cells run together.
    { selector: 'td', format: 'block' },
    { selector: 'th', format: 'block' },
  ],
});
