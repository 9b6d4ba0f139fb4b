import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Uint8ArrayReader, ZipReader } from '@zip.js/zip.js';
import officeCrypto from 'officecrypto-tool';
import { picture } from '../support/documents.ts';
import { pdfText, runOnPdf } from '../support/pdf.ts';
import { folderWith } from './harness.ts';
import { warmConverter } from './office-harness.ts';
import { cell, DOCX, flatOdf, paragraph, row, saveAs, sheet, slide, textBox, zipOf } from './office-samples.ts';
import { code, control, field, flatOpc, HEADER_SECTION, mark, p, run, story, wordFile } from './word-samples.ts';

const convert = warmConverter();
const wordsOf = (pdf: string) => pdfText(pdf).replace(/\s+/g, ' ').trim();
const objects = (pdf: string) => runOnPdf(pdf, 'qpdf', (path) => ['--json', '--warning-exit-0', path]).toString();
const textOf = async (content: Buffer | string | Promise<Buffer>, parameters = {}) =>
  wordsOf((await convert('file', await content, parameters)).pdf);

async function unzip(file: Buffer) {
  const entries: Record<string, Buffer> = {};
  for (const entry of await new ZipReader(new Uint8ArrayReader(new Uint8Array(file))).getEntries()) {
    if (!entry.directory) entries[entry.filename] = Buffer.from(await entry.arrayBuffer());
  }
  return entries;
}

const DATE = field('DATE \\@ "dd.MM.yyyy"', '14.03.2019');
const rtfField = (instruction: string, result: string) =>
  `{\\field\\flddirty{\\*\\fldinst{\\b ${instruction}}}{\\fldrslt ${result}}}`;
const ODF_DATE = '<text:date text:date-value="2019-03-14">14.03.2019</text:date>';
const change = (kind: string, content: string) =>
  `<w:${kind} w:id="1" w:author="Clerk" w:date="2019-03-14T09:00:00Z">${content}</w:${kind}>`;
const TRACKED = p(run('EUR '), change('del', '<w:r><w:delText>9500</w:delText></w:r>'), change('ins', run('4000')));

// LibreOffice stores the day on which it saves, so the tests put another date in its place.
const folder = folderWith({
  'date.fodt': flatOdf('text', paragraph(`Sent ${ODF_DATE}`)),
  'date.fodp': flatOdf('presentation', slide(textBox(`Sent ${ODF_DATE}`))),
  'name.fodt': flatOdf('text', paragraph('Filed as <text:file-name text:display="name-and-extension"/>')),
  'tracked.docx': await wordFile(TRACKED),
});
const sample = (name: string) => readFileSync(join(folder, name));
beforeAll(() =>
  saveAs(folder, [
    ['date.doc', 'date.fodt', 'MS Word 97'],
    ['date.pptx', 'date.fodp', 'Impress MS PowerPoint 2007 XML'],
    ['locked.doc', 'name.fodt', 'MS Word 97'],
    ['locked.odt', 'name.fodt', 'writer8'],
    ['tracked.doc', 'tracked.docx', 'MS Word 97'],
    ['tracked.odt', 'tracked.docx', 'writer8'],
    ['tracked.rtf', 'tracked.docx', 'Rich Text Format'],
  ]),
);

describe('fields', () => {
  test('those of a DOCX show their stored values', async () => {
    const nested = mark('begin') + code('IF') + field('MERGEFIELD Ok', '0') + code('= 1 "approved" "not approved"');
    const overParagraphs = p(run('Dear '), mark('begin'), code('IF 1 = 2 "one')) + p(code('two')) + '<w:p>';
    const body = [
      p(run('It is '), nested, mark('separate'), run('not approved'), mark('end')),
      `${overParagraphs}${code('" "Sir"')}${mark('separate')}${run('Sir')}${mark('end')}</w:p>`,
      p(DATE),
      p(field('TIME', '09:15')),
      p(field('PRINTDATE', '15.03.2019')),
      p(field('REF gone \\h', 'section 4.2')),
      p(field('PAGEREF gone', '17')),
      p(field('=2*3', '98.63')),
      p(`<w:fldSimple w:instr="FILENAME">${run('letter.docx')}</w:fldSimple>`),
    ];
    const { pdf, warnings } = await convert('file', await wordFile(body.join('')));
    expect(wordsOf(pdf)).toBe(
      'It is not approved Dear Sir 14.03.2019 09:15 15.03.2019 section 4.2 17 98.63 letter.docx',
    );
    expect(pdfText(pdf)).toContain('Dear Sir');
    expect(warnings).toEqual([]);
  });

  test('so do those in headers, footnotes and text boxes, and only pages are counted anew', async () => {
    const box = `<w:r><w:pict><v:shape style="width:200pt;height:40pt"><v:textbox><w:txbxContent>
      ${p(run('Box '), DATE)}</w:txbxContent></v:textbox></v:shape></w:pict></w:r>`;
    const body =
      p(box, '<w:r><w:footnoteReference w:id="2"/></w:r>') + p('<w:r><w:br w:type="page"/></w:r>', run('End'));
    const separators = ['separator', 'continuationSeparator'].map(
      (type, id) => `<w:footnote w:type="${type}" w:id="${id}">${p()}</w:footnote>`,
    );
    const text = await textOf(
      wordFile(body + HEADER_SECTION, [
        story('header', 'hdr', p(DATE, run(' page '), field('PAGE', '9'), run(' of '), field('NUMPAGES', '9'))),
        story(
          'footnotes',
          'footnotes',
          `${separators.join('')}<w:footnote w:id="2">${p(run('Note '), DATE)}</w:footnote>`,
        ),
      ]),
    );
    for (const words of ['14.03.2019 page 1 of 2', '14.03.2019 page 2 of 2', 'Box 14.03.2019', 'Note 14.03.2019']) {
      expect(text).toContain(words);
    }
  });

  test('a cross-reference shows its stored text, and stays a link where that is current', async () => {
    const target = `<w:bookmarkStart w:id="1" w:name="terms"/>${run('Terms')}<w:bookmarkEnd w:id="1"/>`;
    const references = ['Old terms', 'Terms'].map((text) => p(field('REF terms \\h', text))).join('');
    const { pdf } = await convert('file', await wordFile(references + p(target)));
    expect(wordsOf(pdf)).toBe('Old terms Terms Terms');
    expect(objects(pdf)).toContain('"/Link"');
  });

  test('content controls and drop-downs show what was chosen', async () => {
    const list = '<w:dropDownList><w:listItem w:displayText="Fire" w:value="1"/></w:dropDownList>';
    const picker = '<w:date w:fullDate="2020-01-01T00:00:00Z"><w:dateFormat w:val="yyyy"/></w:date>';
    const entries = '<w:result w:val="1"/><w:listEntry w:val="Fire"/><w:listEntry w:val="Hail &amp; rain"/>';
    const body = [
      control(list, p(run('Theft'))),
      p(run('500 euros on '), control(picker, run('14 March'))),
      p(mark('begin', `<w:ffData><w:ddList>${entries}</w:ddList></w:ffData>`), code('FORMDROPDOWN'), mark('end')),
    ];
    expect(await textOf(wordFile(body.join('')))).toBe('Theft 500 euros on 14 March Hail & rain');
  });

  test('a date without a stored value is left blank, with a warning', async () => {
    const { pdf, warnings } = await convert('file', await wordFile(p(run('On'), '<w:fldSimple w:instr="DATE"/>')));
    expect(wordsOf(pdf)).toBe('On');
    expect(warnings).toMatchObject([{ code: 'CONTENT_NOT_PRINTED', message: expect.stringContaining('(DATE)') }]);
  });

  const condition = rtfField(`IF ${rtfField('MERGEFIELD Ok', '0')} = 1 "" "Sent"`, 'Sent');
  test.each([
    ['RTF', `{\\rtf1 ${condition} ${rtfField('DATE \\\\@ "dd.MM.yyyy"', '14.03.2019')}\\par}`],
    ['Flat OPC', flatOpc(p(run('Sent '), DATE))],
    [
      'Word 2003 XML',
      `<?xml version="1.0"?><?mso-application progid="Word.Document"?><w:wordDocument
        xmlns:w="http://schemas.microsoft.com/office/word/2003/wordml"><w:body>${p(run('Sent '), DATE)}</w:body></w:wordDocument>`,
    ],
    ['an OpenDocument text', sample('date.fodt')],
    ['an OpenDocument presentation', sample('date.fodp')],
  ])('those of %s show their stored values', async (_, content) => {
    expect(await textOf(content)).toBe('Sent 14.03.2019');
  });

  test('those of a DOC show their stored values', async () => {
    const file = sample('date.doc');
    const date = /\d+[/.-]\d+[/.-]\d+/.exec(file.toString('utf16le'))![0];
    const stored = date.replace(/\d/g, '1');
    file.write(stored, file.indexOf(date, 0, 'utf16le'), 'utf16le');
    expect(await textOf(file)).toBe(`Sent ${stored}`);
  });

  test('a date on a slide shows its stored value', async () => {
    const entries = await unzip(sample('date.pptx'));
    const xml = entries['ppt/slides/slide1.xml']!.toString();
    entries['ppt/slides/slide1.xml'] = Buffer.from(xml.replace(/(<a:fld .*?<a:t>)[^<]*/, '$114.03.2019'));
    expect(xml).toContain('type="datetime');
    expect(await textOf(zipOf(entries))).toBe('Sent 14.03.2019');
  });

  test('a date for which slides store no text is that of their last saving', async () => {
    const saved = `<office:meta><dc:date xmlns:dc="http://purl.org/dc/elements/1.1/">2019-03-14T09:00:00</dc:date></office:meta>`;
    const declaration = '<presentation:date-time-decl presentation:name="now" presentation:source="current-date"/>';
    const styles = `<office:automatic-styles><style:style style:name="dated" style:family="drawing-page">
      <style:drawing-page-properties presentation:display-date-time="true"/></style:style></office:automatic-styles>`;
    const page = slide(
      textBox('<presentation:date-time/>'),
      'draw:style-name="dated" presentation:use-date-time-name="now"',
    );
    expect(await textOf(flatOdf('presentation', declaration + page, saved + styles))).toContain('2019-03-14');
  });

  test.each(['doc', 'odt'])('those of a locked %s show their stored values', async (extension) => {
    const { pdf, warnings } = await convert('file', sample(`locked.${extension}`), { password: 'sesame' });
    expect(wordsOf(pdf)).toMatch(/^Filed as (name\.fodt|locked\.\w+)$/);
    expect(warnings).toEqual([]);
  });

  test('those of a locked DOCX show their stored values', async () => {
    const locked = officeCrypto.encrypt(await wordFile(p(DATE)), { password: 'sesame', type: 'standard' });
    expect(await textOf(locked, { password: 'sesame' })).toBe('14.03.2019');
  });
});

describe('inserted files', () => {
  const withChunk = (type: string, content: string | Buffer) =>
    wordFile(`${p(run('Before'))}<w:altChunk r:id="chunk.dat"/>${p(run('After'))}`, [
      { file: 'chunk.dat', relation: 'aFChunk', type, content },
    ]);

  test.each([
    ['text/html', Buffer.from('<meta charset="windows-1252"><p>Grüße <b>14.03.2019</b></p>', 'latin1')],
    ['text/plain', 'Grüße\n14.03.2019'],
    ['application/rtf', `{\\rtf1\\ansi Gr\\'fc\\'dfe ${rtfField('DATE', '14.03.2019')}\\par}`],
    [`${DOCX}.main+xml`, wordFile(p(run('Grüße '), DATE))],
  ])('%s is printed in its place', async (type, content) => {
    const { pdf, warnings } = await convert('file', await withChunk(type, await content));
    expect(pdfText(pdf)).toMatch(/^\s*Before\s*\n\s*Grüße\s+14\.03\.2019\s*\n\s*After\s*$/);
    expect(warnings).toEqual([]);
  });

  test('a web archive is printed with its pictures', async () => {
    const archive = [
      'MIME-Version: 1.0\nContent-Type: multipart/related; boundary=b\n',
      '--b\nContent-Type: text/html\nContent-Location: file:///a/page.htm\n\n<p>Roof<img src="roof.png"></p>',
      '--b\nContent-Type: image/png\nContent-Location: file:///a/roof.png\nContent-Transfer-Encoding: base64\n',
      (await picture(40, 30).png().toBuffer()).toString('base64'),
      '--b--',
    ];
    const { pdf, warnings } = await convert('file', await withChunk('message/rfc822', archive.join('\n')));
    expect(wordsOf(pdf)).toBe('Before Roof After');
    expect(runOnPdf(pdf, 'pdfimages', (path) => ['-list', path]).toString()).toMatch(/image +40 +30/);
    expect(warnings).toEqual([]);
  });

  test('one that cannot be read is warned of', async () => {
    const { pdf, warnings } = await convert('file', await withChunk('application/octet-stream', '\x01\x02'));
    expect(wordsOf(pdf)).toBe('Before After');
    expect(warnings).toMatchObject([{ code: 'CONTENT_NOT_PRINTED', message: expect.stringContaining('chunk.dat') }]);
  });
});

describe.each(['docx', 'doc', 'odt', 'rtf'])('the tracked changes of a %s', (extension) => {
  test('are shown with a warning', async () => {
    const { pdf, warnings } = await convert('file', sample(`tracked.${extension}`));
    expect(wordsOf(pdf)).toMatch(/EUR 9500 ?4000/);
    expect(warnings).toContainEqual(expect.objectContaining({ code: 'TRACKED_CHANGES' }));
    const marked = runOnPdf(pdf, 'pdftohtml', (path) => ['-xml', '-stdout', path]).toString();
    expect(marked).toMatch(/color="#c[bc]0000"[^]*color="#003[23]c[bc]"/);
  });

  test('are accepted on request', async () => {
    const { pdf, warnings } = await convert('file', sample(`tracked.${extension}`), { trackedChanges: 'accept' });
    expect(wordsOf(pdf)).toBe('EUR 4000');
    expect(warnings).toEqual([]);
  });
});

describe('comments', () => {
  const comment = `<office:annotation>${paragraph('Check this')}</office:annotation>`;
  const onSlide = `<officeooo:annotation xmlns:officeooo="http://openoffice.org/2009/office" svg:x="1cm" svg:y="1cm">
    ${paragraph('Check this')}</officeooo:annotation>`;

  test.each([
    ['text', paragraph(`Words${comment}`)],
    ['spreadsheet', sheet('A', row(cell('Words').replace('<text:p>', `${comment}<text:p>`)))],
    ['presentation', slide(textBox('Words') + onSlide)],
  ] as const)('those of a %s become notes, unless they are to be left out', async (kind, body) => {
    const notes = await convert('file', flatOdf(kind, body));
    const omitted = await convert('file', flatOdf(kind, body), { comments: 'omit' });
    expect(objects(notes.pdf)).toContain('Check this');
    expect(objects(omitted.pdf)).not.toContain('Check this');
    expect(omitted.warnings).toEqual([]);
  });

  test('one in a header is warned of', async () => {
    const file = await wordFile(p(run('Body')) + HEADER_SECTION, [
      story('header', 'hdr', p(run('Head'), '<w:r><w:commentReference w:id="0"/></w:r>')),
      story('comments', 'comments', `<w:comment w:id="0" w:author="Clerk">${p(run('Check this'))}</w:comment>`),
    ]);
    const { pdf, warnings } = await convert('file', file);
    expect(wordsOf(pdf)).toBe('Head Body');
    expect(warnings).toMatchObject([{ code: 'CONTENT_NOT_PRINTED' }]);
    expect((await convert('file', file, { comments: 'omit' })).warnings).toEqual([]);
  });
});

test('an equation is printed', async () => {
  const fraction = '<m:f><m:num><m:r><m:t>80</m:t></m:r></m:num><m:den><m:r><m:t>125</m:t></m:r></m:den></m:f>';
  expect(await textOf(wordFile(p(`<m:oMath>${fraction}</m:oMath>`)))).toBe('80 125');
});

test('an equation among the words of a slide is written on one line, with a warning', async () => {
  const term = (name: string, text: string) => `<m:${name}><m:r><m:t>${text}</m:t></m:r></m:${name}>`;
  const equation = `<a14:m xmlns:a14="http://schemas.microsoft.com/office/drawing/2010/main">
    <m:oMath xmlns:m="http://schemas.openxmlformats.org/officeDocument/2006/math">
    <m:f>${term('num', 'a+1')}${term('den', '2')}</m:f></m:oMath></a14:m>`;
  const entries = await unzip(sample('date.pptx'));
  const xml = entries['ppt/slides/slide1.xml']!.toString().replace(/<a:fld .*?<\/a:fld>/, equation);
  const { pdf, warnings } = await convert('file', await zipOf({ ...entries, 'ppt/slides/slide1.xml': xml }));
  expect(wordsOf(pdf)).toBe('Sent ((a+1)/2)');
  expect(warnings[0]).toMatchObject({ code: 'CONTENT_NOT_PRINTED', message: expect.stringContaining('slide 1') });
});

test('SmartArt without a stored drawing is warned of', async () => {
  const data = {
    file: 'diagrams/data1.xml',
    relation: 'diagramData',
    type: 'application/xml',
    content: '<dataModel/>',
  };
  const { warnings } = await convert('file', await wordFile(p(run('Chart')), [data]));
  expect(warnings).toMatchObject([{ code: 'CONTENT_NOT_PRINTED', message: expect.stringContaining('SmartArt') }]);
});

test('a package whose names are in the wrong case is read', async () => {
  expect(await textOf(wordFile(p(run('Words')), [], (name) => name.toUpperCase()))).toBe('Words');
});
