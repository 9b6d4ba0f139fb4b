import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageFile } from '../../src/package-files.ts';
import { built } from '../support/built.ts';
import { pdfAttachment, pdfBookmarks, pdfPageSizes, pdfText, runOnPdf } from '../support/pdf.ts';
import { brokenRules, ruleNumber, type Candidate } from '../support/verapdf.ts';
import { converted, folderWith, type Files } from './harness.ts';
import { handMade, inspect, rich, stream } from './pdf-fixtures.ts';

const { convert } = await built<typeof import('../../src/convert/convert-files.ts')>('convert/convert-files.js');

const XMP = `<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
  <rdf:Description rdf:about="" xmlns:case="https://example.com/case/" case:number="A-17"/></rdf:RDF></x:xmpmeta>`;

const onePage = (drawing: string) =>
  handMade({
    1: '<</Type/Catalog/Pages 2 0 R/Metadata 5 0 R/OpenAction<</S/JavaScript/JS(print)>>>>',
    2: '<</Type/Pages/Kids[3 0 R]/Count 1>>',
    3: `<</Type/Page/Parent 2 0 R/MediaBox[50 50 250 150]/Contents 4 0 R/Resources<</ExtGState<</Half<</ca 0.5>>>>
        /Font<</F1<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>>>`,
    4: stream(drawing),
    5: stream(XMP, '/Type/Metadata/Subtype/XML'),
  });
const veiled = onePage('BT /F1 12 Tf 70 100 Td (Under the veil) Tj ET /Half gs 1 0 0 rg 50 50 100 100 re f');
const cmyk = onePage('1 0 0 0 k 50 50 100 100 re f');

const toPdfa = (files: Files, parameters = {}) => converted(files, { template: 'x2pdfa', parameters });
const codes = ({ warnings }: { warnings: { code: string }[] }) => warnings.map(({ code }) => code);
const poppler = (pdf: string, tool: string, ...options: string[]) =>
  runOnPdf(pdf, tool, (path) => [...options, path]).toString();

/** Only 1b has pages that Ghostscript cannot help, so the other levels reach the last way by its absence. */
function withoutGhostscript(input: Buffer, level: string) {
  const folder = folderWith({ 'in.pdf': input });
  const args = [
    packageFile('dist/cli/main.js'),
    'convert',
    '-t',
    'x2pdfa',
    '-p',
    `conformance=${level}`,
    'in.pdf',
    '-o',
    'out.pdf',
  ];
  const { stderr } = spawnSync(process.execPath, args, { cwd: folder, env: { PATH: folder }, encoding: 'utf8' });
  const warnings = stderr.includes('became pictures') ? [{ code: 'PDFA_RASTERIZED' }] : [];
  return { pdf: join(folder, 'out.pdf'), warnings };
}

const ink = (name: string, red: number) =>
  `[/Separation/${name}/DeviceRGB<</FunctionType 2/Domain[0 1]/N 1/C0[1 1 1]/C1[${red} 0 0]>>]`;
const withXmp = (properties: string) =>
  stream(XMP.replace(/<rdf:Description.*\/>/, `<rdf:Description ${properties}</rdf:Description>`));
const awkward = handMade({
  1: '<</Type/Catalog/Pages 2 0 R/Metadata 5 0 R>>',
  2: '<</Type/Pages/Kids[3 0 R]/Count 1>>',
  3: `<</Type/Page/Parent 2 0 R/MediaBox[0 0 99 99]/Contents 4 0 R
      /Resources<</ColorSpace<</A${ink('Logo', 1)}/B${ink('Logo', 0.5)}/C${ink('Gr#fcn', 0)}>>>>>>`,
  4: stream(['A', 'B', 'C'].map((name, at) => `/${name} cs 1 scn ${at * 30} 0 30 99 re f`).join(' ')),
  5: withXmp(`xmlns:xmp="http://ns.adobe.com/xap/1.0/"><xmp:Thumbnails>${'A'.repeat(70_000)}</xmp:Thumbnails>
      <xmp:CreatorTool>${'B'.repeat(70_000)}</xmp:CreatorTool>`),
});
const invoice = handMade({
  1: '<</Type/Catalog/Pages 2 0 R/Metadata 5 0 R/Names<</EmbeddedFiles<</Names[(factur-x.xml) 6 0 R]>>>>>>',
  2: '<</Type/Pages/Kids[3 0 R 4 0 R]/Count 2>>',
  3: '<</Type/Page/Parent 2 0 R/MediaBox[0 0 99 99]>>',
  4: '<</Type/Page/Parent 2 0 R/MediaBox[0 0 99 99]>>',
  5: withXmp(`xmlns:fx="urn:factur-x:pdfa:CrossIndustryDocument:invoice:1p0#">
      <fx:DocumentFileName>factur-x.xml</fx:DocumentFileName>`),
  6: '<</Type/Filespec/F(factur-x.xml)/AFRelationship/Alternative/EF<</F 7 0 R>>>>',
  7: stream('<invoice/>'),
});

test('veraPDF passes each way and each template at each level, but not the input', async () => {
  const inputs = { 'plain.txt': 'Plain words', 'rich.pdf': rich('A'), 'awkward.pdf': awkward };
  const candidates: Candidate[] = [];
  for (const profile of ['1b', '2b', '3b'] as const) {
    const parameters = { conformance: profile };
    const outcomes = [
      await toPdfa({ 'awkward.pdf': awkward }, parameters),
      await toPdfa({ 'cmyk.pdf': cmyk }, parameters),
      profile === '1b' ? await toPdfa({ 'veiled.pdf': veiled }, parameters) : withoutGhostscript(cmyk, profile),
      await toPdfa(inputs, parameters),
      await converted({ 'cmyk.pdf': cmyk }, { template: 'ocr2pdfa', parameters }),
    ];
    const ways = outcomes
      .slice(0, 3)
      .map((outcome) => codes(outcome).filter((code) => /REWRITTEN|RASTERIZED/.test(code)));
    expect(ways).toEqual([[], ['PDFA_REWRITTEN'], ['PDFA_RASTERIZED']]);
    candidates.push(...outcomes.map(({ pdf }) => ({ pdf, profile })));
  }
  const [ofInput, ...ofResults] = brokenRules([{ pdf: awkward, profile: '2b' }, ...candidates]);
  expect(ofInput!.map(ruleNumber)).toEqual(expect.arrayContaining(['6.1.8-1', '6.2.4.4-2']));
  expect(ofResults).toEqual(candidates.map(() => []));
  // The word starts 20 points into the page, as it did.
  const boxes = runOnPdf(candidates[2]!.pdf as string, 'pdftotext', (path) => ['-bbox', path, '-']).toString();
  expect(boxes).toMatch(/xMin="(20\.0|19\.9)[^>]*>Under</);
}, 180_000);

test('a signed file that conforms keeps its bytes, and one that only claims to is rewritten', async () => {
  const signed = readFileSync(packageFile('test/convert/signed-pdfa.pdf'));
  const same = await toPdfa({ 'signed.pdf': signed });
  expect(readFileSync(same.pdf).equals(signed)).toBe(true);
  expect(codes(same)).toEqual([]);
  const unprintable = Buffer.from(signed.toString('latin1').replace('/F 132', '/F 128'), 'latin1');
  expect(codes(await toPdfa({ 'signed.pdf': unprintable }))).toContain('SIGNATURE_VOIDED');
});

test('auto keeps an e-invoice whole, and without its XML it no longer names it', async () => {
  const whole = await toPdfa({ 'invoice.pdf': invoice }, { conformance: 'auto' });
  expect(pdfAttachment(whole.pdf, 'factur-x.xml').toString()).toBe('<invoice/>');
  expect(poppler(whole.pdf, 'pdfinfo', '-meta')).toMatch(/pdfaid:part>3<.*>factur-x\.xml</s);
  const bare = await toPdfa({ 'invoice.pdf': invoice });
  expect(poppler(bare.pdf, 'pdfinfo', '-meta')).not.toContain('factur-x');
  const templatesDir = folderWith({
    'apart.yaml': 'name: Apart\nextends: x2pdf\nsteps: [{ step: split }]\n',
  });
  const { results } = await converted({ 'invoice.pdf': invoice }, { template: 'apart', templatesDir });
  expect(results.map(({ path }) => poppler(path, 'pdfinfo', '-meta').includes('factur-x.xml'))).toEqual([true, false]);
});

test('2b embeds the fonts, and keeps text, field values, turns, bookmarks and links', async () => {
  const input = rich('A');
  const { pdf, results } = await toPdfa({ 'rich.pdf': input });
  const fonts = poppler(pdf, 'pdffonts').trim().split('\n').slice(2);
  expect(new Set(fonts.map((line) => / (yes|no) /.exec(line)?.[1]))).toEqual(new Set(['yes']));
  expect(pdfText(pdf)).toMatch(/A one.*A value.*A two/s);
  expect(pdfPageSizes(pdf)).toEqual(pdfPageSizes(input));
  expect(pdfBookmarks(pdf)).toEqual(pdfBookmarks(input));
  const { annotations, text } = inspect(pdf);
  expect(annotations[0]).toMatchObject([{ '/F': 4 }, { '/F': 4, '/A': { '/URI': 'u:https://example.com/link' } }]);
  expect(text).not.toMatch(/"\/(NeedAppearances|EmbeddedFiles|EF)"/);
  expect(readFileSync(results[1]!.path, 'utf8')).toBe('A data');
});

test('2b has an output intent, no CMYK and no script, and describes its custom metadata', async () => {
  const outcome = await toPdfa({ 'cmyk.pdf': cmyk });
  const plain = runOnPdf(outcome.pdf, 'qpdf', (path) => ['--qdf', path, '-']).toString('latin1');
  expect(plain).toMatch(/\/S \/GTS_PDFA1/);
  expect(plain).toMatch(/ rg\n/);
  expect(plain).not.toMatch(/1 0 0 0 k|DeviceCMYK|JavaScript/);
  expect(codes(outcome)).toContain('PDF_FEATURES_LOST');
  expect(poppler(outcome.pdf, 'pdfinfo', '-meta')).toMatch(/pdfaid:part>2<.*pdfaProperty:name>number<.*A-17/s);
});

test('3b embeds the source', async () => {
  const { pdf, results } = await toPdfa({ 'a.txt': 'Alpha' }, { conformance: '3b', embedSources: true });
  expect(results).toHaveLength(1);
  expect(pdfAttachment(pdf, 'a.txt').toString()).toBe('Alpha');
  expect(inspect(pdf).text).toContain('"/AFRelationship": "/Source"');
  expect(poppler(pdf, 'pdfinfo', '-meta')).toContain('pdfaid:part>3<');
});

test('a file that may not be embedded is put beside the PDF', async () => {
  const folder = folderWith({ 'a.txt': 'Alpha' });
  const [files, output] = [[join(folder, 'a.txt')], join(folder, 'out.pdf')];
  const outcome = await convert({ files, output, template: 'x2pdfa', parameters: { embedSources: true } });
  expect(readdirSync(folder)).toEqual(['a.txt', 'out-a.txt', 'out.pdf']);
  expect(codes(outcome)).toEqual(['ATTACHMENT_SEPARATED']);
});

test('it fails where only a picture would conform and none is allowed', async () => {
  await expect(toPdfa({ 'veiled.pdf': veiled }, { conformance: '1b', rasterize: false })).rejects.toThrow(
    /veiled\.pdf: .*transparency.*page 1.*Set rasterize/,
  );
});

test('a PDF/A that is changed loses its mark', async () => {
  const archived = readFileSync((await toPdfa({ 'a.txt': 'Alpha' })).pdf);
  const templatesDir = folderWith({
    'draft.yaml': 'name: Draft\nextends: x2pdf\nsteps: [{ step: stamp, with: { text: Draft } }]\n',
  });
  const { pdf } = await converted({ 'a.pdf': archived }, { template: 'draft', templatesDir });
  expect(poppler(pdf, 'pdfinfo', '-meta')).toMatch(/^(?!.*pdfaid).*xmpmeta/s);
});
