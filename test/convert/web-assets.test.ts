import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { picture } from '../support/documents.ts';
import { pdfText } from '../support/pdf.ts';
import { damagedCopies } from '../support/damaged-copies.ts';
import { converted, folderWith } from './harness.ts';
import { zipOf } from './office-samples.ts';

const png = (width: number) => picture(width, 20).png().toBuffer();
const widthsIn = (pdf: string) =>
  [...String(execFileSync('pdfimages', ['-list', pdf])).matchAll(/ image +(\d+)/g)].map(([, width]) => Number(width));
const TEXT = '<h1>Booking</h1><p class="print-only">These words are hidden by the linked sheet</p>';
const RULES = 'h1::after { content: " STYLED" } .print-only { display: none }';

test('a page uses the files of its archive, and what it does not show gets pages of its own', async () => {
  const outside = join(folderWith({ 'outside.png': await png(45) }), 'outside.png');
  const archive = await zipOf({
    'site/a_files/my logo.png': await png(41),
    'site/a.html': `<!doctype html><link rel=stylesheet href="a_files/main.css?v=2">${TEXT}
      <img src="A_files/my%20logo.png"><img class="print-only" src="../hidden.png">
      <img src="file://${outside}"><img src="../../hidden.png">`,
    'site/a_files/main.css': '@import "css/more.css"; .unused { background: url(../../hidden.png) }',
    'site/a_files/css/more.css': `@import url(../main.css); ${RULES} h1 { background: url('../back.png') no-repeat }`,
    'site/a_files/back.png': await png(42),
    'hidden.png': await png(43),
  });
  const { pdf, contents, warnings } = await converted({ 'site.zip': archive });
  expect(pdfText(pdf)).toContain('Booking STYLED');
  expect(widthsIn(pdf).sort()).toEqual([41, 42, 43]);
  expect(contents[0]!.children.map(({ status, firstPage }) => `${status} ${firstPage}`)).toEqual(
    [1, 1, 1, 1, 1, 2].map((page) => `converted ${page}`),
  );
  expect(warnings).toMatchObject([{ code: 'REMOTE_CONTENT_BLOCKED', message: expect.stringContaining('2 in all') }]);
});

test('a page uses the files of its request, but none in an archive beside it', async () => {
  const { results, contents, warnings } = await converted({
    'logo.png': await png(41),
    'a.html': '<!doctype html><p>Booking</p><img src="a_files/logo.png"><img src="other.png">',
    'b.zip': await zipOf({ 'other.png': await png(42) }),
  });
  expect(results).toMatchObject([{ pages: 2 }]);
  expect(contents.map(({ firstPage }) => firstPage)).toEqual([1, 1, 2]);
  expect(warnings).toMatchObject([{ code: 'REMOTE_CONTENT_BLOCKED' }]);
});

test.each([
  ['no merge', [{ step: 'render' }], 'converted'],
  ['a PDF for each input', [{ step: 'render' }, { step: 'merge', with: { acrossInputs: false } }], 'converted'],
  [
    'its page dropped',
    [{ step: 'render' }, { step: 'merge' }, { step: 'images', with: { pages: '2', dpi: 72 } }],
    'skipped',
  ],
])('a picture keeps a true fate in a template with %s', async (_, steps, status) => {
  const templatesDir = folderWith({ 'own.yaml': JSON.stringify({ name: 'Own', steps }) });
  const files = {
    'logo.png': await png(41),
    'a.html': '<!doctype html><p>Booking</p><img src=logo.png>',
    'b.txt': 'Note',
  };
  const { contents } = await converted(files, { template: 'own', templatesDir });
  expect(contents.map((content) => content.status)).toEqual([status, status, 'converted']);
});

describe('a saved page', () => {
  const file = (type: string, location: string, content: Buffer | string) =>
    `--B\r\nContent-Type: ${type}\r\nContent-Transfer-Encoding: base64\r\nContent-Location: ${location}\r\n\r\n` +
    `${Buffer.from(content).toString('base64')}\r\n`;
  const saved = async (more = '') =>
    'From: <Saved by Blink>\r\nSnapshot-Content-Location: https://example.com/a/\r\nMIME-Version: 1.0\r\n' +
    'Content-Type: multipart/related; type="text/html"; boundary="B"\r\n\r\n' +
    file(
      'text/html',
      'https://example.com/a/',
      `<link rel=stylesheet href="cid:css-1@blink">${TEXT}<img src=../l.png>`,
    ) +
    file('text/css', 'cid:css-1@blink', RULES) +
    file('image/png', 'https://example.com/l.png', await png(41)) +
    `${more}--B--\r\n`;

  test('is one styled page', async () => {
    const { pdf, warnings } = await converted({ 'a.mhtml': await saved() });
    expect([pdfText(pdf).trim(), widthsIn(pdf), warnings]).toEqual(['Booking STYLED', [41], []]);
  });

  test('names what it holds and does not show, and goes along', async () => {
    const { warnings } = await converted({ 'a.mhtml': await saved(file('text/plain', 'terms.txt', 'Terms')) });
    expect(warnings).toMatchObject([
      { code: 'CONTENT_NOT_PRINTED', message: expect.stringMatching(/terms\.txt.*is embedded/) },
    ]);
  });

  test('that is only frames prints them one after the other', async () => {
    const frames = ['One', '<p>Two</p><script>document.write(1)</script>'].map((html, index) =>
      file('text/html', `${index}.htm`, html),
    );
    const parts = file('text/html', 'book.htm', '<frameset><frame src="0.htm"></frameset>') + frames.join('');
    const { pdf, warnings } = await converted({ 'a.mht': (await saved()).replace(/--B\r\n.*/s, `${parts}--B--`) });
    expect(pdfText(pdf)).toMatch(/One\s+Two/);
    expect(warnings).toMatchObject([{ code: 'SCRIPTS_NOT_RUN' }]);
  });

  test('is proofread', async () => {
    const html = '<style>i { content: url(data:,) }</style><p>The loan is <i>not</i> approved.</p>';
    const page = `${file('text/html', 'a.htm', html)}--B--`;
    const { warnings } = await converted({ 'a.mhtml': (await saved()).replace(/--B\r\n.*/s, page) });
    expect(warnings).toMatchObject([{ code: 'TEXT_DIFFERS' }]);
  });

  test('is held to the limits', async () => {
    const limited = converted({ 'a.mhtml': await saved() }, { limits: { maxPixels: 100 } });
    await expect(limited).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
  });

  test('that is damaged is never called a fault of docgate', async () => {
    const copies = [...damagedCopies(Buffer.from(await saved()), 4)];
    const archive = await zipOf(Object.fromEntries(copies.map((copy, index) => [`${index}.mhtml`, copy])));
    const { warnings } = await converted({ 'all.zip': archive });
    expect(warnings.filter(({ code }) => code === 'INTERNAL')).toEqual([]);
  });
});
