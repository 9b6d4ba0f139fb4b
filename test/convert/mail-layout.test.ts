import { execFileSync } from 'node:child_process';
import sharp from 'sharp';
import { pdfPageSizes, pdfPageTexts, pdfText } from '../support/pdf.ts';
import { converted, folderWith } from './harness.ts';
import { warmConverter } from './office-harness.ts';

const convert = warmConverter();

const HEAD = 'From: Ann <ann@example.com>\nSubject: Roof <damage>\nDate: Mon, 2 Mar 2026 09:30:00 +0100\n';
const SENTENCE = 'We have read the report and confirm that the policy covers the repair of the floor. ';

function section(type: string, content: Buffer | string, headers = '') {
  const encoded = Buffer.from(content).toString('base64');
  return `--b\nContent-Type: ${type}\n${headers}Content-Transfer-Encoding: base64\n\n${encoded}\n`;
}
const html = (content: string) => section('text/html; charset=utf-8', content);
const text = (content: string) => section('text/plain', content);
const mixed = (...sections: string[]) =>
  `${HEAD}Content-Type: multipart/mixed; boundary=b\n\n${sections.join('')}--b--\n`;
const times = (count: number, make: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => make(index)).join('');
const png = (width: number, height: number) =>
  sharp({ create: { width, height, channels: 3, background: 'teal' } })
    .png()
    .toBuffer();

/** Each run of text with its size in points, as poppler sees it. */
function runsIn(pdf: string) {
  const xml = execFileSync('pdftohtml', ['-xml', '-i', '-stdout', '-zoom', '3', pdf]).toString();
  const sizes = new Map([...xml.matchAll(/<fontspec id="(\d+)" size="(\d+)"/g)].map(([, id, size]) => [id, size]));
  return [...xml.matchAll(/font="(\d+)">(.*?)<\/text>/g)].map(([, id, run]) => ({
    run: run!,
    size: Number(sizes.get(id)) / 3,
  }));
}
const smallestIn = (pdf: string) => Math.min(...runsIn(pdf).map(({ size }) => size));

describe.each([
  ['a mail', (body: string) => convert('claim.eml', mixed(html(body)))],
  ['an HTML file', (body: string) => convert('claim.html', `<!doctype html><meta charset="utf-8">${body}`)],
])('in %s', (_, print) => {
  const grid = (columns: number) =>
    `<table border=1 width=${columns * 130}><tr><th colspan=${columns}>Heading</th></tr>` +
    times(3, (row) => `<tr>${times(columns, (column) => `<td nowrap width=130>row${row}column${column}x</td>`)}</tr>`) +
    '</table>';

  test.each([
    ['a wide table', grid(30)],
    ['a wide table in a table for layout', `<table width="100%"><tr><td>inner${grid(30)}</td></tr></table>`],
    ['a wide box', '<div style="width:1400px">boxed</div>'],
    ['a wide box that clips', `<div style="width:2000px;height:20px;overflow:hidden">${SENTENCE.repeat(3)}</div>`],
    ['a long line that may not wrap', `<div style="white-space:nowrap">${SENTENCE.repeat(2)}</div>`],
    ['small print in a wide design', `<table width=900><tr><td>${SENTENCE}<p style="font-size:8px">small</table>`],
    ['tiny print', '<p style="font-size:4pt">tiny</p>'],
  ])('%s is set in 6 pt or more, and leaves the rest its size', async (_, wide) => {
    const { pdf, warnings } = await print(`<p style="font-size:11pt">ordinary</p>${wide}`);
    expect(smallestIn(pdf)).toBeGreaterThanOrEqual(6);
    expect(runsIn(pdf).find(({ run }) => run === 'ordinary')!.size).toBe(11);
    expect(new Set(pdfPageSizes(pdf).map(String)).size).toBe(1);
    expect(warnings).toEqual([]);
  });

  test('each group of a wide table’s columns starts with the first', async () => {
    const { pdf } = await print(grid(30));
    expect(pdfText(pdf)).toMatch(/^ *row2column0x .*row2column29x$/m);
  });

  test('rules for phones do not hold, and those for desktops do', async () => {
    const style = `@media (max-width:660px){.a{display:none}} @media (width <= 45em){.b{display:none}}
      .c{display:none} @media screen and (min-width:700px), (min-width:700px){.c{display:block}}`;
    const { pdf } = await print(`<style>${style}</style><p class=a>one<p class=b>two<p class=c>three`);
    expect(pdfText(pdf)).toMatch(/one\s+two\s+three/);
  });

  test('Wingdings and Symbol show their signs', async () => {
    const { pdf, warnings } = await print(`<style>.s{font-family:Symbol}</style>
      <p>Thanks <span style="font-family:Wingdings">J</span> <font face="Wingdings">þ à</font> agreed
      <p>Take 10 <span style="font-family:Symbol">m</span>g at angle <span class=s>a</span> today`);
    expect(pdfText(pdf).normalize('NFKC')).toMatch(/Thanks ☺ ☑ → agreed\s+Take 10 μg at angle α today/);
    expect(warnings).toEqual([]);
  });

  test('empty paragraphs and page breaks make no blank page', async () => {
    const empty = '<p>&nbsp;</p>'.repeat(120);
    const { pdf } = await print(`first${empty}last${empty}<div style="break-before:page;height:9px"></div>`);
    expect(pdfPageTexts(pdf)).toEqual([expect.stringContaining('first'), expect.stringContaining('last')]);
  });
});

test('a generic font in quotes is that font', async () => {
  const { pdf } = await convert('claim.eml', mixed(html(`<p style='font-family:"Nowhere","sans-serif"'>Text</p>`)));
  expect(execFileSync('pdffonts', [pdf]).toString()).not.toContain('Serif');
});

test.each([
  ['HTML', html(times(70, (depth) => `<blockquote>level${depth} ${SENTENCE}`))],
  ['text', text(times(70, (depth) => `${'> '.repeat(depth)}level${depth} ${SENTENCE}\n`))],
  ['text beside HTML', html('<p>Top') + text(times(70, (depth) => `${'> '.repeat(depth)}level${depth} ${SENTENCE}\n`))],
])('a thread in %s is readable 70 levels deep', async (_, body) => {
  const { pdf, warnings } = await convert('claim.eml', mixed(body));
  expect(pdfText(pdf)).toMatch(/^ *level69 We have read the report and confirm/m);
  expect(warnings).toEqual([]);
});

test('a photo stands between its texts, and a long screenshot is named there and gets pages', async () => {
  const inline = async (name: string, height: number) =>
    section('image/png', await png(200, height), `Content-Disposition: inline; filename=${name}\n`);
  const mail = mixed(text('Front:'), await inline('a.png', 99), text('Chat:'), await inline('b.png', 900), text('Bye'));
  const { pdf, contents, warnings } = await convert('claim.eml', mail);
  expect(pdfPageTexts(pdf)[0]).toMatch(/Front:\s+a\.png\s+Chat:\s+b\.png\s+Bye/);
  expect(execFileSync('pdfimages', ['-list', pdf]).toString()).toMatch(/^ +1 +0 image +200 +99 /m);
  expect(contents[0]!.children).toMatchObject([
    { name: 'a.png', status: 'converted', firstPage: 1 },
    { name: 'b.png', status: 'converted', firstPage: 2 },
  ]);
  expect(warnings).toEqual([]);

  const listed = await converted({ 'claim.eml': mail }, { template: 'mail2pdf', parameters: { attachments: 'list' } });
  expect(execFileSync('pdfimages', ['-list', listed.pdf]).toString()).not.toContain(' image ');
});

test('a photo that was taken upright stands so in the body, and stays a JPEG', async () => {
  const noise = { type: 'gaussian', mean: 128, sigma: 30 } as const;
  const photo = await sharp({ create: { width: 900, height: 600, channels: 3, background: 'grey', noise } })
    .withMetadata({ orientation: 6 })
    .jpeg()
    .toBuffer();
  const inline = section('image/jpeg', photo, 'Content-Disposition: inline; filename=a.jpg\n');
  const { pdf } = await convert('claim.eml', mixed(text('One'), inline, text('Two')));
  expect(execFileSync('pdfimages', ['-list', pdf]).toString()).toMatch(/^ +1 +0 image +600 +900 .* jpeg /m);
});

test('logos share one line of the directory, and an empty piece of HTML gets no page', async () => {
  const logo = await png(20, 20);
  const mail = mixed(
    html(times(5, (at) => `<img src="cid:logo${at}">`)),
    times(5, (at) => section(`image/png; name=logo${at}.png`, logo, `Content-ID: <logo${at}>\n`)),
    section('text/html', '<html><body><div></div></body></html>', 'Content-Disposition: attachment; filename=a.htm\n'),
  );
  const { pdf, contents } = await convert('claim.eml', mail);
  expect(pdfPageTexts(pdf)).toEqual([expect.stringMatching(/a\.htm.*5 pictures in the text/s)]);
  expect(pdfText(pdf)).not.toContain('logo');
  expect(contents[0]!.children.map(({ status }) => status)).toEqual([...Array(5).fill('converted'), 'skipped']);
});

describe('header fields', () => {
  const fields = 'Reply-To: legal@example.net\nImportance: high\nMessage-ID: <4711@example.com>\nX-Claim: C-17\n';
  const mail = `${HEAD}Sender: ANN@example.com\n${fields}\nBody`;

  test('are on the cover where they say something', async () => {
    const { pdf } = await convert('claim.eml', mail, { locale: 'de-DE' });
    expect(pdfText(pdf)).toMatch(/Antwort an +legal@example\.net.*Wichtigkeit +Hoch\s+Message-ID +<4711@/s);
    expect(pdfText(pdf)).not.toContain('Absender');
  });

  test('are all open to an operator’s cover', async () => {
    const templatesDir = folderWith({ 'mail-cover.liquid': `<layout><text>{{ headers['x-claim'] }}</text></layout>` });
    const { pdf } = await converted({ 'claim.eml': mail }, { templatesDir });
    expect(pdfText(pdf)).toMatch(/^C-17\s+Body/);
  });

  test.each(['x2pdf', 'x2pdfa'])('give the title, author and date of the PDF from %s', async (template) => {
    const { pdf } = await converted({ 'claim.eml': mail }, { template });
    expect(execFileSync('pdfinfo', ['-isodates', pdf]).toString()).toMatch(
      /Title: +Roof <damage>\nAuthor: +Ann <ann@example\.com>\n.*CreationDate: +2026-03-02T08:30:00/s,
    );
  });
});
