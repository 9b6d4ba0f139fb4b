// What the fuzzer has found, each in its smallest form.
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { read } from '../../src/convert/proof/readers/rtf.ts';
import { RequestReader } from '../../src/doors/soap/request.ts';
import { converted, folderWith } from '../convert/harness.ts';
import { rich } from '../convert/pdf-fixtures.ts';
import { ROOT } from '../support/command.ts';
import { msg } from '../support/outlook.ts';

const templatesDir = join(ROOT, 'test/fuzz/templates');
const corrupt = (words: string) => ({ code: 'CORRUPT_INPUT', message: expect.stringContaining(words) });

test.each([
  ['fuzz-stamp', '/Annots 7'],
  ['fuzz-stamp', '/Resources[]'],
  ['x2pdfa', '/MediaBox[0]'],
])('a malformed PDF object that %s meets first is CORRUPT_INPUT: %s', async (template, entry) => {
  const pdf = rich('A', { 3: `<</Type/Page/Parent 2 0 R/Contents 5 0 R${entry}>>` });
  await expect(converted({ 'a.pdf': pdf }, { template, templatesDir })).rejects.toMatchObject(corrupt('malformed'));
});

test('a PDF whose catalog is its own page is CORRUPT_INPUT', async () => {
  const pdf = rich('A', { 2: '<</Type/Pages/Kids[1 0 R]/Count 1>>' });
  await expect(converted({ 'a.pdf': pdf })).rejects.toMatchObject(corrupt('pages of the PDF are missing'));
});

describe.each([
  ['a.msg', '__properties_version1.0'],
  ['a.doc', 'WordDocument'],
])('a circle in the compound file %s is CORRUPT_INPUT', (name, telling) => {
  const TEXT = '__substg1.0_1000001F';
  const entryOf = (file: Buffer, stream: string) => file.indexOf(stream, 0, 'utf16le');
  const intact = () => {
    const file = msg({ tags: { 0x1000001f: 'word '.repeat(1000) } });
    const text = entryOf(file, TEXT);
    if (name === 'a.doc') {
      for (let at; (at = entryOf(file, '__')) >= 0;) file.write('x', at);
      file.write(`${telling}\0`, text, 'utf16le');
    }
    return { file, text };
  };

  test('in its directory', async () => {
    const { file, text } = intact();
    const directory = 512 * (file.readInt32LE(48) + 1);
    file.writeInt32LE(file.readInt32LE(directory + 76), text + 68);
    await expect(converted({ [name]: file })).rejects.toMatchObject(corrupt('directory leads in a circle'));
  });

  test('in its sectors', async () => {
    const { file, text } = intact();
    const [table, first] = [512 * (file.readInt32LE(76) + 1), file.readInt32LE(text + 116)];
    file.writeInt32LE(first + 1, text + 116);
    file.writeInt32LE(first, table + 4 * (first + 2));
    await expect(converted({ [name]: file })).rejects.toMatchObject(corrupt('sectors are listed in a circle'));
  });
});

test('an RTF that names an unknown code page is still proofread', async () => {
  const path = join(folderWith({ 'a.rtf': String.raw`{\rtf1\ansicpg0 caf\'e9}` }), 'a.rtf');
  const texts: string[] = [];
  await read({ path, options: {} } as never, ({ text }) => texts.push(text));
  expect(texts).toEqual(['café']);
});

test.each([252, 253, 20_000])(
  'a SOAP body without its boundary of %i characters is INVALID_REQUEST',
  async (length) => {
    const reader = new RequestReader(`multipart/related; boundary=${'b'.repeat(length)}`);
    const reading = reader.read(Readable.from([Buffer.from('--b')]), {} as never);
    await expect(reading).rejects.toMatchObject({ code: 'INVALID_REQUEST' });
  },
);
