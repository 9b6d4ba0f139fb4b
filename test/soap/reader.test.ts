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

test('swaRef attachments are read exactly in every transfer encoding', async () => {
  const encoders = {
    binary: (bytes: Buffer) => bytes.toString('latin1'),
    base64: (bytes: Buffer) => bytes.toString('base64').replace(/.{8}/g, '$&\r\n'),
    'quoted-printable': (bytes: Buffer) =>
      bytes.toString('hex').toUpperCase().replace(/../g, '=$&').replace(/.{9}/g, '$&=\r\n'),
  };
  await fc.assert(
    fc.asyncProperty(
      file,
      fc.constantFrom(...Object.entries(encoders)),
      sizes,
      async (bytes, [name, encode], sizes) => {
        const body = multipart({ root: envelope('submit', document('a', '\n cid:a\n')), a: encode(bytes) })
          .toString()
          .replace('<a>\r\n', `$&Content-Transfer-Encoding: ${name}\r\n`);
        expect(await filesIn(MTOM, Buffer.from(body, 'latin1'), sizes)).toEqual([['a', bytes]]);
      },
    ),
    settings,
  );
});

test("a damaged body is read, or refused as the client's fault, the same however it is cut into chunks", async () => {
  const bytes = Buffer.from('some content');
  const request = fc.constantFrom<[string, Buffer]>(
    ['text/xml', Buffer.from(inline(bytes))],
    [MTOM, attached(bytes, bytes)],
  );
  const litter = fc.constantFrom(
    '',
    '<',
    '>',
    '&',
    '"',
    '=',
    ':',
    '\0',
    '\xff',
    '\r\n',
    '\r\n--edge',
    '--',
    '<!--',
    '<![CDATA[',
  );
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(12), litter), { minLength: 1, maxLength: 3 });
  const outcome = (type: string, body: Buffer, sizes: number[]) =>
    read(type, body, sizes)
      .then(({ documents, elements }) =>
        elements
          .flatMap(({ children }) => children)
          .map(({ uri, name, text }) => (uri === 'urn:docgate:v1' && name === 'content' ? documents.take(text) : text)),
      )
      .catch((error: unknown) => {
        expect(error).toMatchObject({ code: 'INVALID_REQUEST' });
        return 'refused';
      });
  await fc.assert(
    fc.asyncProperty(request, damage, sizes, async ([type, whole], damage, sizes) => {
      let body = whole;
      for (const [place, length, text] of damage) {
        const at = place % body.length;
        body = Buffer.concat([body.subarray(0, at), Buffer.from(text, 'latin1'), body.subarray(at + length)]);
      }
      expect(await outcome(type, body, sizes)).toEqual(await outcome(type, body, [body.length]));
    }),
    { ...settings, numRuns: 600 },
  );
});
