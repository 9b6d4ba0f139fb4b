import { checkParameters } from '../../src/convert/flow/parameters.ts';
import { loadTemplates } from '../../src/convert/flow/templates.ts';
import { sniffMediaType } from '../../src/convert/formats/detect.ts';
import { mail } from '../support/documents.ts';
import { converted, folderWith } from './harness.ts';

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
const own = templates.get('own')!;

test('templates in a folder add to the built-in ones and override them', () => {
  expect([own.id, templates.get('x2pdf')!.name]).toEqual(['own', 'Own']);
});

test.each([
  ['[{ step: shred }]', /bad.yaml.*no step "shred"/],
  ['[{ step: merge, with: { sideways: true } }]', /bad.yaml.*sideways/],
  ['[{ step: render, with: { password: "${missing}" } }]', /bad.yaml.*no parameter "missing"/],
])('a template with the steps %s is refused with its file and the cause', async (steps, message) => {
  await expect(loadTemplates(folderWith({ 'bad.yaml': `name: Bad\nsteps: ${steps}` }))).rejects.toThrow(message);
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
