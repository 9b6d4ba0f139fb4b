import { readFileSync } from 'node:fs';
import sharp from 'sharp';
import type { Templates } from '../../src/jobs/index.ts';
import { folderWith } from '../convert/harness.ts';
import { built } from '../support/built.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { docgate } from '../support/command.ts';
import { mail, picture, UNKNOWN_BYTES } from '../support/documents.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { pdfText, runOnPdf } from '../support/pdf.ts';
import { download, ended, inline, NOTE, post, submit, type Upload } from '../support/rest.ts';

const { checkTemplate, loadTemplates } = await built<typeof import('../../src/convert/templates/templates.ts')>(
  'convert/templates/templates.js',
);
const { listJobTemplates, resolveJobTemplate } = await built<typeof import('../../src/doors/jadice/job-templates.ts')>(
  'doors/jadice/job-templates.js',
);

const EXAMPLE = readFileSync('examples/templates/claim2pdfa.xml', 'utf8');
const MORE: Upload = { name: 'more.txt', content: 'A second parcel.' };

function node(id: string, name: string, properties: Record<string, string> = {}): string {
  const inner = Object.entries(properties).map(([key, value]) => `<property name="${key}">${value}</property>`);
  return `<node class="com.levigo.jadice.server.${name}" id="${id}">${inner.join('')}</node>`;
}

/** The nodes between `in` and `out`, one a line from line 3 on. `links`, such as `in>a`, replace the straight chain. */
function job(middle: string[], links?: string[]): string {
  const nodes = [node('in', 'nodes.StreamInputNode'), ...middle, node('out', 'nodes.StreamOutputNode')];
  const ids = nodes.map((text) => / id="(\w+)"/.exec(text)![1]);
  const pairs = links ?? ids.slice(1).map((to, index) => `${ids[index]}>${to}`);
  const connections = pairs.map((pair) => pair.replace(/(\w+)>(\w+)/, '<connect from="$1" to="$2"/>'));
  return `<job><nodes>\n${nodes.join('\n')}\n</nodes><connections>${connections.join('')}</connections></job>`;
}

const pipeline = (id: string, properties = {}) => node(id, 'nodes.DynamicPipelineNode', properties);
const MERGE = node('merge', 'pdf.PDFMergeNode');
const script = (parameters: string) =>
  node('script', 'nodes.ScriptNode', { script: 'resource:email-conversion/EmailConversion.groovy', parameters });

const folder = folderWith({
  'claim.xml': EXAMPLE,
  'each.xml': job([pipeline('a', { targetMimeType: '${type}' })]),
  'post.xml': job([
    node('open', 'javamail.MessageRFC822Node'),
    script('<entry><string>unhandledAttachmentAction</string><string>${odd:failure}</string></entry>'),
    MERGE,
  ]),
  'echo.xml': job([node('look', 'documentplatform.StreamAnalysisNode')]),
  'numbered.yaml': 'name: Numbered\nextends: each\nsteps: [{ step: stamp, with: { text: Received } }]',
  'custom.xml': job([node('own', 'OwnNode')]),
  'custom.yaml': 'name: Stands in\nextends: x2pdf',
});

describe('in a gateway', () => {
  const shared = stoppedIn(afterAll);
  let gateway: Gateway;
  beforeAll(async () => {
    gateway = await shared(startGateway({ DOCGATE_TEMPLATES_DIR: folder }));
  });

  const request = (template: string, files: Upload[], parameters = {}) => ({
    template,
    parameters,
    inputs: files.map(inline),
  });
  const run = async (...args: Parameters<typeof request>) =>
    ended(gateway, (await submit(gateway, request(...args))).id);
  const results = async (...args: Parameters<typeof request>) => {
    const done = await run(...args);
    expect(done.error).toBeNull();
    return Promise.all(done.results.map(({ url }) => download(url)));
  };

  test('the example joins its inputs into PDF/A, at the level and resolution of its variables', async () => {
    const noise = { type: 'gaussian', mean: 128, sigma: 30 } as const;
    const scan = sharp({ create: { width: 600, height: 600, channels: 3, background: 'white', noise } });
    const photo = { name: 'photo.jpg', content: await scan.withMetadata({ density: 300 }).jpeg().toBuffer() };
    const parameters = { resolution: 50, level: 'PDFA3b', pictureSize: 'original' };
    const [pdf, ...others] = await results('claim', [NOTE, photo], parameters);
    expect(others).toEqual([]);
    expect(pdfText(pdf!)).toContain('The parcel arrived');
    expect(String(runOnPdf(pdf!, 'pdfinfo', (path) => ['-meta', path]))).toContain('<pdfaid:part>3<');
    expect(String(runOnPdf(pdf!, 'pdfimages', (path) => ['-list', path]))).toMatch(/ image +100 +100 /);
  });

  test('a variable can turn the result into a TIFF, which keeps its colours', async () => {
    const file = { name: 'quarters.png', content: await picture().png().toBuffer() };
    const [tiff] = await results('claim', [file], { format: 'image/tiff' });
    expect(await sharp(tiff).metadata()).toMatchObject({ format: 'tiff', channels: 3 });
  });

  test('without a node that merges, each input gives a PDF; a YAML heir adds its steps', async () => {
    const pdfs = await results('numbered', [NOTE, MORE], { type: 'application/pdf' });
    expect(pdfs.map(pdfText)).toEqual([
      expect.stringMatching(/The parcel[^]*Received/),
      expect.stringMatching(/A second parcel[^]*Received/),
    ]);
  });

  test('the mail script fails on an odd attachment, or embeds it', async () => {
    const file = { name: 'odd.eml', content: mail({ attachments: { 'odd.bin': UNKNOWN_BYTES } }) };
    expect((await run('post', [file])).error).toMatchObject({ code: 'UNSUPPORTED_FORMAT' });
    expect(pdfText((await results('post', [file], { odd: 'warning' }))[0]!)).toContain('See attached.');
  });

  test('a chain that converts nothing returns its input', async () => {
    expect((await results('echo', [NOTE])).map(String)).toEqual([NOTE.content]);
  });

  test.each([
    ['each', {}, /variable .*type.* has no default/],
    ['each', { type: 'image/png' }, /type.* must be one of application\/pdf, image\/tiff/],
    ['claim', { resolution: 'fine' }, /maxResolution.*lighten.*resolution/],
    ['claim', { maxDpi: 100 }, /no parameter .*maxDpi/],
  ])('%s with %j is refused when it is submitted', async (template, parameters, cause) => {
    const answer = await post(gateway, '/v1/jobs', request(template, [NOTE], parameters));
    expect([answer.status, await answer.text()]).toEqual([400, expect.stringMatching(cause)]);
  });

  test('an admin can store one', async () => {
    const body = job([pipeline('a'), MERGE]);
    expect((await fetch(`${gateway.url}/v1/templates/kept`, { method: 'PUT', body })).status).toBe(201);
    expect((await results('kept', [NOTE, MORE])).map(pdfText)).toEqual([expect.stringMatching(/Tuesday[^]*second/)]);
  });
});

test.each([
  ['a class', job([node('a', 'nodes.RouterNode')]), /^t:3:1: .*class ".*nodes.RouterNode" of node "a"/],
  ['a property', job([pipeline('a', { constructor: 'x' })]), /^t:3:\d+: .*property "constructor" of node "a"/],
  ['a value', job([pipeline('a', { rulesetName: 'ours' })]), /"rulesetName" of node "a" cannot be "ours"/],
  ['a default', job([pipeline('a', { rulesetName: '${rules:ours}' })]), /cannot be "ours"/],
  ['an entry', job([script('<entry key="preferPlainTextBody" value="true"/>')]), /preferPlainTextBody.* be "true"/],
  ['a missing property', job([node('a', 'nodes.ScriptNode')]), /"script" of node "a" is missing/],
  ['a bean', job([pipeline('a', { ruleset: '<bean/>' })]), /no <bean> in <property>/],
  ['a section', job([]).replace('<nodes>', '<limits/><nodes>'), /no <limits> in <job>/],
  ['an attribute', job([]).replace('id="in"', 'id="in" mode="x"'), /no attribute "mode"/],
  ['a branch', job([pipeline('a'), pipeline('b')], ['in>a', 'in>b', 'a>out']), /"in" branches to "a" and "b"/],
  ['a junction', job([pipeline('a')], ['in>out', 'a>out']), /"in" and "a" meet in node "out"/],
  ['a cycle', job([pipeline('a'), pipeline('b')], ['in>a', 'a>b', 'b>a']), /"a" to "b" to "a" form a cycle/],
  ['a loose node', job([pipeline('a')], ['in>out']), /"a" is never reached/],
  ['an open end', job([pipeline('a')], ['in>a']), /ends at node "a"/],
  ['an unknown id', job([], ['in>nowhere']), /No node has the id "nowhere"/],
  ['an id used twice', job([pipeline('in')]), /id "in" is taken/],
  ['mail that is only opened', job([node('a', 'javamail.TNEFNode')]), /"a" .*TNEFNode.* only before/],
  ['work on a TIFF', job([pipeline('a', { targetMimeType: 'image/tiff' }), MERGE]), /node "merge" cannot work/],
  ['a taken name', job([pipeline('a', { timeout: '${password}' })]), /variable "password"/],
  ['another root', '<beans/>', /root <job>, not <beans>/],
  ['a DOCTYPE', `<!DOCTYPE job>${job([])}`, /DOCTYPE/],
  ['damage', '<job>\n<nodes>\n</job>', /^t:3:1: The XML is not valid/],
])('%s is refused by name', (_case, xml, cause) => {
  expect(() => checkTemplate('t', xml, new Map())).toThrow(cause);
});

test('the command names the faults of an XML file, with their lines', async () => {
  const faulty = job([node('own', 'OwnNode'), pipeline('a', { colour: 'red' })]);
  const outcome = await docgate(['templates', 'check', folderWith({ 'ours.xml': `<!-- <old> -->\r\n${faulty}` })]);
  expect(outcome).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/ours.xml:4:1: .*OwnNode.*\n.*ours.xml:5:\d+: .*"colour"/),
  });
});

test('byte-order marks, UTF-16 and declared code pages are read', async () => {
  const text = (encoding: string) => EXAMPLE.replace('UTF-8', encoding).replace('Claim for the archive', 'Größe');
  const files = {
    'a.xml': `\ufeff${text('UTF-8').replaceAll('\n', '\r\n')}`,
    'b.xml': Buffer.from(`\ufeff${text('UTF-16')}`, 'utf16le'),
    'c.XML': Buffer.from(text('ISO-8859-1'), 'latin1'),
  };
  const loaded = await loadTemplates(folderWith(files));
  expect(['a', 'b', 'c'].map((id) => loaded.get(id)?.name)).toEqual(['Größe', 'Größe', 'Größe']);
});

test('other XML in the folder is left alone, but a damaged job template is not', async () => {
  const loaded = await loadTemplates(folderWith({ 'logging.xml': '<configuration/>', 'empty.xml': '' }));
  expect([loaded.has('x2pdf'), loaded.has('logging')]).toEqual([true, false]);
  await expect(loadTemplates(folderWith({ 'cut.xml': '<job><nodes>' }))).rejects.toThrow(/cut\.xml/);
});

describe('a template’s location and properties', () => {
  async function templatesIn(dir: string): Promise<Templates> {
    const { Templates } = await built<typeof import('../../src/jobs/templates.ts')>('jobs/templates.js');
    const nothingStored = { all: async () => [] };
    return Templates.open(await loadTemplates(dir), nothingStored as never, console as never);
  }

  test('give an operator’s nodes, and pass on what it cannot serve', async () => {
    const templates = await templatesIn(folder);
    const properties = { resolution: '100', timeout: '5', targetMimeType: 'application/pdf' };
    const resolved = await resolveJobTemplate(templates, 'resource:/jobtemplates/claim.xml', properties);
    expect(resolved).toMatchObject({ template: 'claim', inputNodeId: 'in', outputNodeId: 'out' });
    expect(resolved.parameters).toEqual({ resolution: '100', targetMimeType: 'application/pdf' });
    expect(resolved.graph.connections).toContainEqual({ from: 'lighten', to: 'archive' });
    expect(await listJobTemplates(templates)).toEqual(expect.arrayContaining(['claim.xml', 'one-node.xml']));
    expect((await templates.get('custom')).name).toBe('Stands in');
  });

  test.each([
    ['one-node.xml', {}, 'x2pdf', {}],
    ['mail2pdf.xml', { preferPlainTextBody: 'false' }, 'mail2pdf', {}],
    ['mail2pdf.xml', { unhandledAttachmentAction: 'failure' }, 'mail2pdf', { onUnconvertible: 'fail' }],
    ['x2pdf.xml', { 'dp.targetMimeType': 'image/tiff' }, 'x2tiff', { colour: true }],
  ])('lead from %s with %j to a built-in template', async (location, properties, template, parameters) => {
    const resolved = await resolveJobTemplate(await templatesIn(folder), location, properties);
    expect([resolved.template, resolved.parameters, resolved.outputNodeId]).toEqual([template, parameters, 'node2']);
  });

  test('never lead past an operator’s own x2pdf', async () => {
    const own = folderWith({ 'x2pdf.yaml': 'name: Own\nextends: x2pdf\nsteps: [{ step: stamp }]' });
    const properties = { targetMimeType: 'image/tiff' };
    const resolved = await resolveJobTemplate(await templatesIn(own), 'x2pdf.xml', properties);
    expect(resolved).toMatchObject({ template: 'x2pdf', parameters: properties });
  });
});
