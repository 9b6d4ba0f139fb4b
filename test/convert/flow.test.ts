import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { ZipFile } from 'yazl';
import { built } from '../support/built.ts';
import { folderWith, type Files } from './harness.ts';

const { Converter } = await built<typeof import('../../src/convert/converter.ts')>('convert/converter.js');
const { checkTemplate } = await built<typeof import('../../src/convert/templates/templates.ts')>(
  'convert/templates/templates.js',
);
const { readSettings } = await built<typeof import('../../src/settings.ts')>('settings.js');

const CLASSIC = readFileSync('examples/templates/unzip2pdf.yaml', 'utf8');
const FALLBACK = [...readFileSync('docs/templates.md', 'utf8').matchAll(/```yaml\n(.*?)```/gs)][2]![1]!;
const UNKNOWN = Buffer.from([0, 1, 2, 3, 0, 255, 0, 7]);

let trail: string[] = [];
const converter = new Converter((event) => event.type === 'step' && trail.push(`${event.id} ${event.outcome}`));
afterAll(() => converter.close());

async function run(yaml: string, files: Files) {
  trail = [];
  const folder = folderWith(files);
  const converted = await converter.convert({
    template: checkTemplate('own', yaml.includes('name:') ? yaml : `name: Own\n${yaml}`, new Map()),
    parameters: {},
    inputs: Object.keys(files).map((name) => ({ name, path: join(folder, name) })),
    workDir: folderWith({}),
    limits: readSettings(),
  });
  const words = () => execFileSync('pdftotext', [converted.results[0]!.path, '-'], { encoding: 'utf8' }).match(/\w+/g);
  return { ...converted, names: converted.results.map(({ name }) => name), words };
}

function zip(files: Files) {
  const archive = new ZipFile();
  for (const [name, content] of Object.entries(files)) archive.addBuffer(Buffer.from(content), name);
  archive.end();
  return buffer(archive.outputStream);
}

const nested = { 'a.zip': await zip({ 'a.txt': 'one', 'b.zip': await zip({ 'b.txt': 'two' }), 'c.txt': 'three' }) };

test('the classic example goes round once for each level, and keeps the order', async () => {
  expect((await run(CLASSIC, nested)).words()).toEqual(['one', 'two', 'three']);
  expect(trail).toEqual([
    ...['detect application/zip', 'anyZip yes', 'unzip completed', 'detect mixed', 'anyZip yes', 'unzip completed'],
    ...['detect text/plain', 'anyZip no', 'openMail completed', 'render completed', 'merge completed'],
  ]);
});

test('a damaged ZIP does not keep the loop going', async () => {
  const { contents } = await run(CLASSIC, { 'a.zip': await zip({ 'b.zip': nested['a.zip'].subarray(0, 40) }) });
  expect(contents[0]!.children).toMatchObject([{ status: 'embedded' }]);
});

test('a loop is bounded', async () => {
  await expect(run(CLASSIC.replace('maxRounds: 10', 'maxRounds: 2'), nested)).rejects.toThrow(/run 2 times/);
});

test('a failure takes its branch, with a warning', async () => {
  const { names, warnings } = await run(FALLBACK, { 'a.bin': UNKNOWN });
  expect(names).toEqual(['a.bin', 'contents.xml']);
  expect(warnings).toMatchObject([{ code: 'STEP_FAILED', message: expect.stringContaining('a.bin') }]);
});

test('a wildcard does not catch a failure, and the failed step is reported', async () => {
  const yaml = 'steps: [{ step: render }, { step: contents }]\nedges: [{ from: render, on: "*", to: contents }]';
  await expect(run(yaml, { 'a.bin': UNKNOWN })).rejects.toMatchObject({ code: 'UNSUPPORTED_FORMAT' });
  expect(trail).toEqual(['render failed']);
});

test('a step limited to media types lets the rest pass, and can keep its source', async () => {
  const files = { 'a.txt': 'one', 'b.bin': UNKNOWN, 'c.txt': 'two' };
  const render = '{ step: render, only: text/*, keep: true }';
  expect((await run(`steps: [${render}]`, files)).names).toEqual(['a.txt', 'a.pdf', 'b.bin', 'c.txt', 'c.pdf']);
  expect((await run(`steps: [${render}, { step: merge }]`, files)).names).toEqual(['a.txt', 'a.pdf', 'b.bin', 'c.txt']);
});

test('merge loses none of the PDFs that one part has', async () => {
  const yaml = 'steps: [{ step: render }, { step: render, keep: true }, { step: merge }]';
  expect((await run(yaml, { 'a.txt': 'one' })).words()).toEqual(['one', 'one']);
});

test.each([
  ['steps: [{ step: render, only: image/*, required: true }]', /no result.*image\/\*.*text\/plain/],
  ['steps: [{ step: merge }]', /takes PDFs.*given none/],
  ['steps: [{ step: pdfa }]', /takes PDFs.*given none/],
  ['steps: [{ step: detect }]\nedges: [{ from: detect, on: image/*, to: end }]', /"text\/plain".*no edge/],
])('%j fails and says why', (yaml, message) => expect(run(yaml, { 'a.txt': 'one' })).rejects.toThrow(message));
