import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { parse } from 'yaml';
import { built } from '../support/built.ts';
import { mail } from '../support/documents.ts';
import { converted, folderWith } from './harness.ts';

const { graphOf } = await built<typeof import('../../src/convert/templates/graph.ts')>('convert/templates/graph.js');
const { checkParameters, resolveValue } = await built<typeof import('../../src/convert/templates/parameters.ts')>(
  'convert/templates/parameters.js',
);
const { checkTemplate, loadTemplates, TemplateError } = await built<
  typeof import('../../src/convert/templates/templates.ts')
>('convert/templates/templates.js');
const { sniffMediaType } = await built<typeof import('../../src/convert/detect/detect.ts')>('convert/detect/detect.js');

const OWN = `
name: Own
parameters:
  copies: { type: integer, description: Copies, default: 1 }
  scale: { type: number, description: Scale }
  draft: { type: boolean, description: Draft }
  side: { type: string, description: Side, options: [left, right] }
steps: [{ step: unpack }, { step: render }]
`;
const templatesDir = folderWith({ 'own.yaml': OWN, 'x2pdf.yaml': OWN });
const templates = await loadTemplates(templatesDir);
const builtIn = await loadTemplates();
const own = templates.get('own')!;

test('templates in a folder add to the built-in ones and override them', () => {
  expect([own.id, templates.get('x2pdf')!.name]).toEqual(['own', 'Own']);
});

function faultsOf(yaml: string) {
  try {
    checkTemplate('bad', `name: Bad\n${yaml}`, builtIn);
  } catch (error) {
    if (error instanceof TemplateError) return error.faults.map((f) => `${f.line}:${f.column} ${f.message}`);
    throw error;
  }
  return [];
}

test('all faults are told at once, each with its place and the nearest name', () => {
  const yaml = `extends: x2pdf
enabeld: true
steps:
  - step: rendr
  - step: render
    with:
      pagesize: A4
      locale: de-\${lokale}
      cover: \${timeZone}`;
  expect(faultsOf(yaml)).toEqual([
    expect.stringMatching(/^3:1 .*"enabeld".*mean "enabled"/),
    expect.stringMatching(/^5:5 .*"rendr".*mean "render"/),
    expect.stringMatching(/^8:7 .*"pagesize".*mean "pageSize"/),
    expect.stringMatching(/^9:7 .*"lokale".*mean "locale"/),
    expect.stringMatching(/^10:7 .*"cover".*"timeZone".*type string/),
  ]);
});

const TWO = 'steps: [{ step: unpack }, { step: render }]\nedges: ';
test.each([
  [`${TWO}[{ from: unpack, to: end }]`, /"render" is never reached/],
  [`${TWO}[{ from: unpack, to: rendre }]`, /id "rendre".*mean "render"/],
  [`${TWO}[{ from: unpack, on: complete, to: render }]`, /never ends with "complete".*mean "completed"/],
  [`${TWO}[{ from: unpack, to: render }, { from: render, to: unpack }]`, /no way out/],
  ['steps: [{ step: render }, { step: pdfa }, { step: merge }]', /"merge" changes PDFs after the step pdfa/],
  ['steps: [{ step: contains }]', /needs the option "types"/],
  ['steps: [{ step: render, with: { pageSize: ${paper} } }]', /^2:.*not valid YAML.*in quotes/],
  ['extends: x2pfd', /^2:1 .*mean "x2pdf"/],
  ['description: Nothing', /needs "steps"/],
])('%j is refused', (yaml, message) => expect(faultsOf(yaml).join('\n')).toMatch(message));

test('an heir’s steps run between those of its base and the last ones', () => {
  const { nodes, edges } = graphOf(checkTemplate('a', 'name: A\nextends: x2pdf\nsteps: [{ step: detect }]', builtIn));
  expect(nodes.map(({ id }) => id)).toEqual(['unpack', 'render', 'merge', 'detect', 'contents']);
  expect(edges.at(-1)).toEqual({ from: 'detect', on: '*', to: 'contents' });
});

test('.yml files load, with byte-order marks and in UTF-16 too', async () => {
  const text = '\ufeffname: Größe\r\nextends: x2pdf\r\n';
  const little = (): Buffer => Buffer.from(text, 'utf16le');
  const loaded = await loadTemplates(folderWith({ 'a.yml': text, 'b.yml': little(), 'c.yaml': little().swap16() }));
  expect(['a', 'b', 'c'].map((id) => loaded.get(id)?.name)).toEqual(['Größe', 'Größe', 'Größe']);
});

test('the command names the faults of every file, and exits with 1', () => {
  const folder = folderWith({ 'a.yaml': 'name: A\nsteps: [{ step: shred }]', 'b.yml': 'extends: x2pdf' });
  const command = ['dist/cli/main.js', 'templates', 'check', folder, 'examples/templates'];
  expect(spawnSync(process.execPath, command, { encoding: 'utf8' })).toMatchObject({
    status: 1,
    stdout: 'Valid: claim2pdfa, unzip2pdf\n',
    stderr: expect.stringMatching(/a.yaml:2:11: .*no step "shred".*\n.*b.yml:1:1: "name" is missing/),
  });
});

test('the schema for editors and the step reference are current', () => {
  const run = spawnSync(process.execPath, ['scripts/step-reference.mjs', '--check'], { encoding: 'utf8' });
  expect(run).toMatchObject({ status: 0, stderr: '' });
});

test('the manual’s examples are valid; the schema takes them and the built-in ones, but no wrong option', () => {
  const examples = [...readFileSync('docs/templates.md', 'utf8').matchAll(/```yaml\n(.*?)```/gs)];
  expect(examples).toHaveLength(3);
  const schema = JSON.parse(readFileSync('templates/template.schema.json', 'utf8')) as object;
  const validate = new Ajv({ strict: false, validateFormats: false }).compile(schema);
  const all = [...builtIn.values(), ...examples.map(([, yaml]) => checkTemplate('example', yaml!, builtIn))];
  expect(all.filter(({ source }) => !validate(parse(source!))).map(({ name }) => name)).toEqual([]);
  expect(validate({ name: 'A', steps: [{ step: 'merge', with: { acrossInputs: 'often' } }] })).toBe(false);
});

test('a parameter may stand inside longer text', () => {
  const value = ['${copies}', '${copies} of ${side}$${copies}'];
  expect(resolveValue(own, value, { side: 'left' })).toEqual([1, '1 of left${copies}']);
});

test('an unknown parameter is refused with the nearest name, and without its value', () => {
  expect(() => checkParameters(builtIn.get('x2pdf')!, { pasword: 'sesame' })).toThrow(
    /^Template x2pdf has no parameter "pasword". Did you mean "password"\?$/,
  );
});

test('a template without merge does not drop a mail’s body in silence', async () => {
  const files = { 'a.eml': mail({ attachments: { 'b.txt': 'B' } }) };
  expect((await converted(files, { template: 'own', templatesDir })).warnings).toMatchObject([
    { code: 'COVER_DROPPED' },
  ]);
});

test('parameters given as text get their declared types, and no defaults', () => {
  expect(checkParameters(own, { scale: '1.5', draft: 'False' })).toEqual({ scale: 1.5, draft: false });
});

test.each([{ copies: '1.5' }, { copies: '' }, { draft: 'maybe' }, { side: 'up' }, { scale: [1] }, { toString: 'x' }])(
  'the parameters %j are refused by name',
  (given) => expect(() => checkParameters(own, given)).toThrow(`"${Object.keys(given)[0]}"`),
);

test.each([
  ['upload', mail().toString(), 'message/rfc822'],
  ['memo.txt', 'To: all\nFrom: me\nSubject: lunch\n\nAt noon.', 'text/plain'],
  ['cars.txt', 'BMW and other makes', 'text/plain'],
  ['scan.jpg', '%PDF-1.4\n', 'application/pdf'],
  ['table.csv', 'a;b\n1;2', 'text/csv'],
])('the type of %s comes from its content, then its name', async (name, content, mediaType) => {
  expect(await sniffMediaType(Buffer.from(content), name)).toBe(mediaType);
});
