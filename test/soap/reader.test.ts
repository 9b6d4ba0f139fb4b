import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import fc from 'fast-check';
import { Documents } from '../../src/doors/soap/documents.ts';
import { RequestReader } from '../../src/doors/soap/request.ts';
import { DocgateError } from '../../src/errors.ts';
import { document, envelope, include, MTOM, multipart } from './client.ts';

/** Feeds the reader chunks of the given sizes in turn, and gives the documents' names and bytes. */
async function read(type: string, body: Buffer, sizes: number[]) {
  const chunks = [];
  for (let at = 0; at < body.length; at += chunks.at(-1)!.length) {
    chunks.push(body.subarray(at, at + sizes[chunks.length % sizes.length]!));
  }
  const documents = new Documents({ add: buffer } as never, 10);
  const operation = await new RequestReader(type).read(Readable.from(chunks), documents);
  return { documents, elements: operation.children };
}

async function filesIn(type: string, body: Buffer, sizes: number[]) {
  const { documents, elements } = await read(type, body, sizes);
  return elements.map(({ children: [name, content] }) => [name!.text, documents.take(content!.text)]);
}

const settings = { seed: 1, numRuns: 200 };
const sizes = fc.array(fc.integer({ min: 1, max: 90 }), { minLength: 1 });
const nearBoundary = fc.constantFrom('\r\n', '\r', '-', '\r\n--edg', '\r\n\r\n', '\0ÿ', 'some text');
const file = fc.array(nearBoundary, { size: 'medium' }).map((pieces) => Buffer.from(pieces.join(''), 'latin1'));

function inline(bytes: Buffer, wrap = (text: string) => text) {
  return envelope('submit', document('Größe 😀', wrap(bytes.toString('base64'))));
}

function attached(a: Buffer, b: Buffer) {
  return multipart({
    b,
    root: envelope('submit', document('a', include('a%40x')) + document('b', include('b'))),
    'a@x': a,
  });
}

test('inline content is read exactly, however it is wrapped, encoded and cut into chunks', async () => {
  const wrap = fc.constantFrom(
    (text: string) => text,
    (text: string) => text.replace(/.{19}/g, '$&&#13;\n'),
    (text: string) => `\n <![CDATA[${text}]]> <!-- ${text} -->`,
  );
  const encoding = fc.constantFrom('utf8' as const, 'utf16le' as const);
  await fc.assert(
    fc.asyncProperty(file, wrap, encoding, sizes, async (bytes, wrap, encoding, sizes) => {
      const body = Buffer.from(`\uFEFF${inline(bytes, wrap)}`, encoding);
      expect(await filesIn('text/xml', body, sizes)).toEqual([['Größe 😀', bytes]]);
    }),
    settings,
  );
});

test('attachments are read exactly, before or after the envelope, however they are cut into chunks', async () => {
  await fc.assert(
    fc.asyncProperty(file, file, sizes, async (a, b, sizes) => {
      expect(await filesIn(MTOM, attached(a, b), sizes)).toEqual([
        ['a', a],
        ['b', b],
      ]);
    }),
    settings,
  );
});

test('a body that is cut short anywhere is refused', async () => {
  const bytes = Buffer.from('some content');
  const bodies = { 'text/xml': Buffer.from(inline(bytes)), [MTOM]: attached(bytes, bytes).subarray(0, -2) };
  for (const [type, body] of Object.entries(bodies)) {
    for (let end = 0; end < body.length; end++) {
      await expect(read(type, body.subarray(0, end), [50])).rejects.toThrow(DocgateError);
    }
  }
});
