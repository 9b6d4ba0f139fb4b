import CFB from 'cfb';
import { mail } from '../support/documents.ts';
import { converted } from './harness.ts';
import { zipOf } from './office-samples.ts';

const opening = (hex: string) => Buffer.concat([Buffer.from(hex, 'hex')], 600);
const opc = (type: string) =>
  zipOf({
    '[Content_Types].xml': `<Types><Default ContentType="${type}"/></Types>`,
    '_rels/.rels': '<Relationships/>',
  });

function compoundFile(stream: string) {
  const file = CFB.utils.cfb_new();
  CFB.utils.cfb_add(file, `/${stream}`, Buffer.from('content'));
  return CFB.write(file, { type: 'buffer' }) as Buffer;
}

// A tone in µ-law, which has no header and no control characters.
const TONE = Buffer.from(Array.from({ length: 4000 }, (_, at) => (at % 20 < 10 ? 0xb0 : 0x40) + (at % 11)));

test.each<[string, string, () => Buffer | string | Promise<Buffer>]>([
  ['store.bin', 'PST', () => opening('2142444e00000000534d1700')],
  ['notes.bin', 'OneNote', () => opening('e4525c7b8cd8a74daeb15378d02996d3')],
  ['other.msg', 'compound file', () => compoundFile('Contents')],
  ['print.zip', 'XPS', () => opc('application/vnd.ms-package.xps-fixeddocumentsequence+xml')],
  ['model.zip', 'Open Packaging', () => opc('application/xml')],
  ['book.zip', 'EPUB', () => zipOf({ mimetype: 'application/epub+zip', 'one.xhtml': '<p>One</p>' })],
  ['sum.zip', 'formula', () => zipOf({ mimetype: 'application/vnd.oasis.opendocument.formula' })],
  ['tool.zip', 'JAR', () => zipOf({ 'META-INF/MANIFEST.MF': 'Manifest-Version: 1.0', 'A.class': 'x' })],
  ['app.zip', 'APK', () => zipOf({ 'AndroidManifest.xml': 'x', 'classes.dex': 'x' })],
  ['voice.snd', 'transcript', () => TONE],
  ['voice', 'application/octet-stream', () => TONE],
])('%s is refused with the word "%s"', async (name, word, make) => {
  await expect(converted({ [name]: await make() })).rejects.toMatchObject({
    code: 'UNSUPPORTED_FORMAT',
    message: expect.stringContaining(word),
  });
});

test('an attached recording gets one notice page', async () => {
  const { results, warnings } = await converted({ 'a.eml': mail({ attachments: { 'voice.snd': TONE } }) });
  expect(results[0]!.pages).toBe(2);
  expect(warnings).toMatchObject([{ code: 'UNSUPPORTED_FORMAT', message: expect.stringContaining('sound recording') }]);
});
