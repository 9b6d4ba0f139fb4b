import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { built } from '../support/built.ts';
import { pdfPageSizes, pdfPageTexts, pdfQuarterColours, pdfText } from '../support/pdf.ts';
import { converted, folderWith, type Files } from './harness.ts';

const { contentIdsIn } = await built<typeof import('../../src/convert/formats/web/content-ids.ts')>(
  'convert/formats/web/content-ids.js',
);

const svg = (content: string, size = 'width="400" height="200"') =>
  `<svg xmlns="http://www.w3.org/2000/svg" ${size}>${content}</svg>`;
const words = (prefix: string, count: number) => Array.from({ length: count }, (_, index) => `${prefix}${index}x`);
const htmlMail = (html: string) =>
  `From: a@example.org\r\nSubject: Cover subject\r\nMIME-Version: 1.0\r\nContent-Type: text/html; charset=utf-8\r\n\r\n${html}`;

/** Converts the files with one Chromium, and gives each one's PDF and warning codes by its name. */
async function convertEach(files: Files) {
  const { results, warnings } = await converted(files, { parameters: { merge: false } });
  return (name: string) => ({
    pdf: results[Object.keys(files).indexOf(name)]!.path,
    codes: warnings.filter(({ part }) => part === name).map(({ code }) => code),
  });
}

describe('web formats', () => {
  const cells = words('cell', 40);
  const lines = words('line', 150);
  const paragraphs = lines.map((line) => `<p>${line}</p>`).join('');
  const hard: Record<string, [html: string, expected: string[]]> = {
    'a wide table': [`<table><tr>${cells.map((cell) => `<td nowrap>${cell}`).join('')}</table>`, cells],
    'a wide table from right to left': [`<body dir="rtl"><table><tr><td>${cells.join('<td>')}</table>`, cells],
    'a wide box': ['<div style="width:2500px;text-align:right">edge</div>', ['edge']],
    'a long preformatted line': [`<pre>${cells.join(' ')}</pre>`, cells],
    'a box that clips': [`<style>html,body,div{height:100%;overflow:hidden}</style><div>${paragraphs}</div>`, lines],
    'a fixed box that scrolls': [`<div style="position:fixed;inset:0;overflow:auto">${paragraphs}</div>`, lines],
    'print rules that hide': ['<style>@media print{p{display:none}}</style><p>kept</p>', ['kept']],
    'closed details': [
      '<details><summary>More</summary>folded</details><noscript>plain</noscript>',
      ['folded', 'plain'],
    ],
    'an empty XHTML title': ['<html><head><title/></head><body>after</body></html>', ['after']],
    'tags that are never closed': [`${'<font size=1>. '.repeat(4000)}deepest`, ['deepest']],
    'a negative margin': ['<p style="margin-top:-300px">raised</p>', ['raised']],
  };
  const poster = svg('<text x="340" y="190">Corner</text>');
  let result: Awaited<ReturnType<typeof convertEach>>;

  beforeAll(async () => {
    const hardFiles = Object.entries(hard).flatMap(([name, [html]]) => [
      [`${name}.html`, html] as const,
      [`${name}.eml`, htmlMail(html)] as const,
    ]);
    result = await convertEach({
      ...Object.fromEntries(hardFiles),
      'greek.html': Buffer.from('<meta charset="iso-8859-7"><p>\xe1\xe2\xe3</p>', 'latin1'),
      'wide.html': Buffer.from('\ufeff<meta charset="iso-8859-1"><p>Grüße</p>', 'utf16le'),
      'paper.html': '<style>@page{size:A5 landscape;margin:1cm}</style><p>Own paper</p>',
      'paper.eml': htmlMail('<style>@page{size:A5;margin:0}html{background:red;position:fixed;inset:0}</style>Body'),
      'links.html': '<a href="https://example.org/a">a</a> <a href="file:///a">b</a> <a href="javascript:1">c</a>',
      'glyph.html': '<p>Private use: \u{10fffd}</p>',
      'scripts.html': '<p>日本語 שלום 😀</p>',
      'broken.html': '<img alt="Logo" src="data:image/png;base64,AAAA">',
      'poster.eml': htmlMail(`<img width="4000" src="data:image/svg+xml;base64,${btoa(poster)}">`),
      'notes.md': '# Title\n\n| Item | Price |\n|---|--:|\n| Tea | 3 |\n\n- [x] **done**\n',
      'drawing.svg': svg('<rect width="200" height="100" fill="red"/><text x="210" y="190">Label</text>'),
      'box.svg': svg('<circle r="5"/>', 'viewBox="0 0 800 400"'),
    });
  }, 120_000);

  describe.each(['html', 'eml'])('as %s, no text is lost to', (extension) => {
    test.each(Object.keys(hard))('%s', (name) => {
      const text = pdfText(result(`${name}.${extension}`).pdf);
      expect(hard[name]![1].filter((word) => !text.includes(word))).toEqual([]);
    });
  });

  test('HTML is read in its declared charset, unless a byte-order mark says otherwise', () => {
    expect(pdfText(result('greek.html').pdf)).toContain('αβγ');
    expect(pdfText(result('wide.html').pdf)).toContain('Grüße');
  });

  test('an HTML file chooses its paper, and a mail does not', () => {
    expect(pdfPageSizes(result('paper.html').pdf)).toEqual([[595, 420]]);
    expect(pdfPageSizes(result('paper.eml').pdf)).toEqual([[595, 842]]);
    expect(pdfPageTexts(result('paper.eml').pdf)[0]).toMatch(/Cover subject.*Body/s);
  });

  test('only web and mail links stay clickable', () => {
    const listed = execFileSync('pdfinfo', ['-url', result('links.html').pdf]).toString();
    expect(listed.match(/\w+:\S+/g)).toEqual(['https://example.org/a']);
  });

  test('a character without a font and a damaged picture raise warnings', () => {
    expect(result('glyph.html').codes).toEqual(['MISSING_GLYPHS']);
    expect(result('scripts.html').codes).toEqual([]);
    expect(result('broken.html').codes).toEqual(['PICTURE_UNREADABLE']);
    expect(pdfText(result('broken.html').pdf)).toContain('Logo');
  });

  test('a wide picture in a mail shrinks onto the first page', () => {
    expect(pdfPageTexts(result('poster.eml').pdf)).toEqual([expect.stringContaining('Corner')]);
  });

  test('Markdown is formatted', () => {
    expect(pdfText(result('notes.md').pdf)).toMatch(/^Title\s+Item +Price\s+Tea +3\s+done\s*$/);
  });

  test('an SVG fills a page of its own size and keeps its text', () => {
    const { pdf } = result('drawing.svg');
    expect(pdfPageSizes(pdf)).toEqual([[300, 150]]);
    expect(pdfQuarterColours(pdf)).toEqual(['red', 'white', 'white', 'white']);
    expect(pdfText(pdf)).toContain('Label');
    expect(pdfPageSizes(result('box.svg').pdf)).toEqual([[600, 300]]);
  });
});

test('a damaged SVG is refused', async () => {
  await expect(converted({ 'cut.svg': svg('<g>') })).rejects.toMatchObject({ code: 'CORRUPT_INPUT' });
});

test('HTML, mail and SVG run no script, and reach neither a listener nor a file', async () => {
  let connections = 0;
  const listener = createServer((socket) => socket.destroy(void connections++)).listen(0, '127.0.0.1');
  await once(listener, 'listening');
  const folder = folderWith({ 'marker.svg': svg('<text y="20">MARKER</text>'), 'marker.txt': 'MARKER' });
  const targets = [
    `http://127.0.0.1:${(listener.address() as AddressInfo).port}/`,
    ...['marker.svg', 'marker.txt'].map((name) => `file://${join(folder, name)}`),
  ];
  const script = `<script>document.querySelector('#t').textContent = 'RAN'</script>`;
  const drawn = targets.map((url) => `<image href="${url}" width="99" height="99"/><use href="${url}#a"/>`).join('');
  const pointers = targets.map(
    (url) => `<meta http-equiv="refresh" content="0;url=${url}"><link rel="stylesheet" href="${url}">
      <link rel="preconnect" href="${url}"><link rel="prefetch" href="${url}"><iframe src="${url}"></iframe>
      <style>@import "${url}"; p { background: image-set("${url}" 1x) } b { background: \\75rl(${url}) }</style>
      <object data="${url}"></object><embed src="${url}"><img src="${url}" onerror="t.textContent = 'RAN'"><b>.</b>`,
  );
  const html = `<p id="t">Still here</p>${pointers.join('')}${svg(drawn)}${script}`;
  const files = {
    'page.html': html,
    'mail.eml': htmlMail(html),
    'drawing.svg': svg(`<text id="t" y="150">Still here</text>${drawn}${script}`),
  };
  const result = await convertEach(files).finally(() => listener.close());
  for (const name of Object.keys(files)) {
    const { pdf, codes } = result(name);
    expect(pdfText(pdf)).toContain('Still here');
    expect(pdfText(pdf)).not.toMatch(/MARKER|RAN/);
    expect(readFileSync(pdf, 'latin1')).not.toContain(folder);
    expect(codes).toEqual(['REMOTE_CONTENT_BLOCKED', ...(name === 'page.html' ? ['SCRIPTS_NOT_RUN'] : [])]);
  }
  expect(connections).toBe(0);
});

test('without Chromium, HTML and Markdown give their text and SVG names the package', async () => {
  process.env.DOCGATE_CHROMIUM_PATH = join(folderWith({}), 'absent');
  try {
    const { pdf, warnings } = await converted({ 'a.html': '<p>First</p>', 'b.md': '# Second' });
    expect(pdfText(pdf)).toMatch(/First.*Second/s);
    expect(warnings.map(({ code }) => code)).toEqual(['HTML_AS_TEXT', 'HTML_AS_TEXT']);
    expect(warnings[0]!.message).toContain('chromium-headless-shell');
    await expect(converted({ 'c.svg': svg('') })).rejects.toThrow('chromium-headless-shell');
  } finally {
    delete process.env.DOCGATE_CHROMIUM_PATH;
  }
});

test('only pictures that show count as content ids of a body', () => {
  const html = `<img src="CID:Logo%40Home"><table background="cid:paper"></table><p style="background:url('cid:tile')">
    <!-- <img src="cid:comment"> --><a href="cid:link">cid:text</a><div style="display:none"><img src="cid:hidden"></div>`;
  expect([...contentIdsIn(html)].sort()).toEqual(['logo@home', 'paper', 'tile']);
});
