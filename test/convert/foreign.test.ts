import CFB from 'cfb';
import { pdfQuarterColours, pdfText } from '../support/pdf.ts';
import { warmConverter } from './office-harness.ts';
import { zipOf } from './office-samples.ts';

const convert = warmConverter();
const words = (...values: number[]) => Buffer.from(Uint16Array.from(values).buffer);
const longs = (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer);

function compoundFile(...streams: string[]) {
  const file = CFB.utils.cfb_new();
  for (const stream of streams) CFB.utils.cfb_add(file, `/${stream}`, Buffer.from('content'));
  return CFB.write(file, { type: 'buffer' }) as Buffer;
}

const wordPerfect = (text: string) =>
  Buffer.concat([Buffer.from('ff57504310000000010a000100000000', 'hex'), Buffer.from(text)]);

const starWriter = (text: string) =>
  zipOf({
    mimetype: 'application/vnd.sun.xml.writer',
    'content.xml': `<office:document-content xmlns:office="http://openoffice.org/2000/office" xmlns:text="http://openoffice.org/2000/text"
      office:class="text"><office:body><text:p>${text}</text:p></office:body></office:document-content>`,
    'META-INF/manifest.xml': `<manifest:manifest xmlns:manifest="http://openoffice.org/2001/manifest">
      <manifest:file-entry manifest:media-type="application/vnd.sun.xml.writer" manifest:full-path="/"/>
      <manifest:file-entry manifest:media-type="text/xml" manifest:full-path="content.xml"/></manifest:manifest>`,
  });

const visio = (text: string) => `<?xml version="1.0"?>
<VisioDocument xmlns="http://schemas.microsoft.com/visio/2003/core"><Pages><Page ID="0">
  <PageSheet><PageProps><PageWidth>8</PageWidth><PageHeight>6</PageHeight></PageProps></PageSheet>
  <Shapes><Shape ID="1" Type="Shape">
    <XForm><PinX>2</PinX><PinY>2</PinY><Width>4</Width><Height>1</Height></XForm><Text>${text}</Text>
  </Shape></Shapes></Page></Pages></VisioDocument>`;

test.each([
  ['WordPerfect', wordPerfect],
  ['OpenOffice.org 1', starWriter],
  ['Visio', visio],
])('%s is read, whatever its name', async (_format, make) => {
  const { pdf, warnings } = await convert('file.bin', await make('Roof repaired'));
  expect(pdfText(pdf)).toContain('Roof repaired');
  expect(warnings).toEqual([]);
});

// Each selects a black brush, and draws a rectangle over its whole area.
const WMF = Buffer.concat([
  words(0xcdd7, 0x9ac6, 0, 0, 0, 1000, 1400, 100, 0, 0, 0),
  words(1, 9, 0x300, 35, 0, 1, 7, 0, 0),
  words(5, 0, 0x20c, 1400, 1000, 7, 0, 0x2fc, 0, 0, 0, 0, 4, 0, 0x12d, 0, 7, 0, 0x41b, 1400, 1000, 0, 0, 3, 0, 0),
]);
const EMF = Buffer.concat([
  longs(1, 88, 0, 0, 1000, 1400, 0, 0, 25_000, 35_000, 0x464d4520, 0x10000, 144, 4, 1, 0, 0, 0, 1000, 1400, 250, 350),
  longs(37, 12, 0x80000004, 43, 24, 0, 0, 1000, 1400, 14, 20, 0, 16, 20),
]);

test.each([
  ['WMF', WMF],
  ['EMF', EMF],
])('%s is drawn', async (_format, content) => {
  expect(pdfQuarterColours((await convert('file.bin', content)).pdf)).toEqual(['black', 'black', 'black', 'black']);
});

test.each<[string, string, () => Buffer | Promise<Buffer>]>([
  ['empty.wpd', 'WordPerfect', () => wordPerfect(' ')],
  ['plan.doc', 'Visio', () => compoundFile('VisioDocument')],
  ['flyer.bin', 'Publisher', () => compoundFile('Quill')],
  ['letter.wps', 'Works', () => compoundFile('CONTENTS')],
  ['letter.sdw', 'StarOffice', () => compoundFile('StarWriterDocument')],
  ['talk.ppt', 'PowerPoint before', () => compoundFile('PowerPoint Document', 'PersistentStorage Directory')],
  ['letter.zip', 'iWork', () => zipOf({ 'Index/Document.iwa': 'x' })],
  ['letter.pages', 'Apple Pages', () => zipOf({ 'Index/Document.iwa': 'x' })],
  ['sums.numbers', 'Apple Numbers', () => zipOf({ 'Index/Document.iwa': 'x' })],
  ['talk.key', 'Apple Keynote', () => zipOf({ 'Index/Document.iwa': 'x' })],
])('%s, of which LibreOffice reads nothing, is refused as %s', async (name, format, make) => {
  await expect(convert(name, await make())).rejects.toMatchObject({
    code: 'UNSUPPORTED_FORMAT',
    message: expect.stringContaining(format),
  });
});
