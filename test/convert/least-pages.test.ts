// A document past the page limit is refused by an estimate, which must never exceed the truth.
import fc from 'fast-check';
import { leastRtfPages, leastWordPages } from '../../src/convert/formats/office/least-pages.ts';
import { leastHtmlPages } from '../../src/convert/formats/web/least-pages.ts';
import type { Block } from '../../src/convert/pdf/typeset/blocks.ts';
import { built } from '../support/built.ts';
import { entity, message } from '../support/mime.ts';
import { pdfPageCount } from '../support/pdf.ts';
import { converted } from './harness.ts';
import { docx, wordParagraph } from './office-samples.ts';

const { countLeastPages } = await built<typeof import('../../src/convert/pdf/typeset/least-pages.ts')>(
  'convert/pdf/typeset/least-pages.js',
);
const { typeset } = await built<typeof import('../../src/convert/pdf/typeset/typeset.ts')>(
  'convert/pdf/typeset/typeset.js',
);

/** On paper that holds two short lines, so that any line too many shows. */
async function pagesOf(blocks: Block[]) {
  let least = 1;
  const layout = { paper: [200, 140] as [number, number], region: 'SC' as const, onPage: () => undefined };
  countLeastPages(blocks, { ...layout, onPage: (count) => (least = count) });
  return { least, real: (await typeset(blocks, layout)).pdf.pageCount };
}

test('the estimate of typeset pages is never too high', async () => {
  const words = [
    'a',
    'Hail',
    'W'.repeat(20),
    'ä',
    'e\u0301',
    '\xad',
    '-',
    '.',
    '(',
    '漢字',
    'שלום',
    '\u200b',
    '\x1b[1m',
  ];
  const unit = fc.constantFrom(...words, ' ', ' ', ' ', '     ', '\xa0', '\t', '\n', '\r\n', '\f');
  const text = fc.record({ text: fc.string({ unit, size: 'medium' }), mono: fc.boolean(), bars: fc.nat(2) });
  const property = fc.asyncProperty(fc.array(text, { maxLength: 3 }), async (texts) => {
    const { least, real } = await pagesOf(texts.map((one) => ({ type: 'text', ...one })));
    expect(least).toBeLessThanOrEqual(real);
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test('the estimate is exact for plain prose', async () => {
  const { least, real } = await pagesOf([{ type: 'text', text: 'The roof was damaged by hail. '.repeat(40) }]);
  expect(least).toBe(real);
});

test.each([
  ['a.txt', 'Some words of prose. '.repeat(900)],
  ['a.csv', 'Anna,"Hail,\nroof",3\n'.repeat(60) + 'Ben,5" of rain,4\n'.repeat(100)],
])('%s is converted at a limit of its own pages, and refused below it', async (name, content) => {
  const maxPages = pdfPageCount((await converted({ [name]: content })).pdf);
  await converted({ [name]: content }, { limits: { maxPages } });
  await expect(converted({ [name]: content }, { limits: { maxPages: maxPages - 1 } })).rejects.toThrow('MAX_PAGES');
});

const PAGE = '<w:p><w:r><w:t>Page</w:t><w:br w:type="page"/></w:r></w:p>';
const wordPages = (body: string, styles = '') =>
  leastWordPages(`<w:document><w:body>${body}</w:body></w:document>`, styles);

test.each([
  ['page breaks', 'Page\\page '.repeat(9), 9],
  ['paragraphs', '{\\b Line}\\par '.repeat(130), 3],
  ['no text between breaks', '\\page '.repeat(9), 1],
  ['hidden text', `{\\v ${'Page\\page '.repeat(9)}}`, 1],
  ['an unknown destination', `{\\*\\own ${'Page\\page '.repeat(9)}}`, 1],
  ['a header', `{\\header ${'Line\\par '.repeat(130)}}`, 1],
  ['a table', `\\trowd\\intbl ${'Page\\page '.repeat(9)}\\cell\\row`, 1],
  ['tiny type', `\\fs8 ${'Line\\par '.repeat(130)}`, 1],
  ['tight lines', `\\sl-20 ${'Line\\par '.repeat(130)}`, 1],
  ['columns', `\\cols3 ${'Line\\par '.repeat(130)}`, 1],
  ['tall paper', `\\paperh60000 ${'Line\\par '.repeat(130)}`, 1],
])('the least pages of an RTF with %s', (_, body, pages) => {
  expect(leastRtfPages(`{\\rtf1 ${body}}`)).toBe(pages);
});

test('the least pages of a Word file count only what surely takes room', () => {
  const lines = wordParagraph('Line').repeat(150);
  expect(wordPages(PAGE.repeat(9))).toBe(9);
  expect(wordPages(lines)).toBe(3);
  expect(wordPages(PAGE.repeat(9), '<w:vanish/>')).toBe(1);
  expect(wordPages(`<w:tbl><w:tr><w:tc>${PAGE.repeat(9)}</w:tc></w:tr></w:tbl>`)).toBe(1);
  expect(wordPages(lines, '<w:sz w:val="8"/>')).toBe(1);
  expect(wordPages(lines, '<w:spacing w:line="20" w:lineRule="exact"/>')).toBe(1);
});

const A4_ROOM = 734;
const HTML_LINES = '<p>Line</p>'.repeat(200);
const HTML_PAGES = '<p style="break-after: page">Page</p><div style="page-break-before:always">Page</div>'.repeat(4);

test.each(['<style>p { display: none }</style>', '<div hidden>', '<font size="1">', '<div style="columns: 9">'])(
  'HTML with %s is not estimated',
  (start) => expect(leastHtmlPages(start + HTML_PAGES + HTML_LINES, 60)).toBe(1),
);

test('the engines make no fewer pages than estimated, and a longer file is refused without them', async () => {
  const rtf = `{\\rtf1 ${'Page\\page '.repeat(4)}${'Line\\par '.repeat(400)}}`;
  const body = PAGE.repeat(4) + wordParagraph('Line').repeat(400);
  const cases: [name: string, content: Buffer | string, least: number][] = [
    ['a.rtf', rtf, leastRtfPages(rtf)],
    ['b.docx', await docx(body), wordPages(body)],
    ['lines.html', `<!doctype html>${HTML_LINES}`, leastHtmlPages(HTML_LINES, A4_ROOM / 12)],
    ['pages.html', `<!doctype html>${HTML_PAGES}`, leastHtmlPages(HTML_PAGES, A4_ROOM / 12)],
    ['lines.eml', message(entity('Content-Type: text/html', HTML_LINES)), leastHtmlPages(HTML_LINES, A4_ROOM / 10)],
    ['pages.eml', message(entity('Content-Type: text/html', HTML_PAGES)), leastHtmlPages(HTML_PAGES, A4_ROOM / 10)],
  ];
  const files = Object.fromEntries(cases.map(([name, content]) => [name, content]));
  const { results } = await converted(files, { parameters: { merge: false, proof: 'off' } });
  for (const [at, [name, content, least]] of cases.entries()) {
    expect(least).toBeLessThanOrEqual(results[at]!.pages!);
    // With no time for it, an engine that is asked fails with another error.
    const limits = { maxPages: 3, engineTimeout: 1 };
    await expect(converted({ [name]: content }, { limits })).rejects.toThrow('DOCGATE_MAX_PAGES');
  }
});
