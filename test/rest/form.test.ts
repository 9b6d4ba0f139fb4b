import type { IncomingMessage } from 'node:http';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import fc from 'fast-check';
import { readForm } from '../../src/doors/http/form.ts';
import { DocgateError } from '../../src/errors.ts';
import type { Intake } from '../../src/jobs/index.ts';

const RUNS = { seed: 7578, numRuns: 400 };
const BOUNDARY = 'XyZboundary';

// Pieces that look like the start of a boundary are what a streaming reader gets wrong.
const content = fc
  .array(fc.constantFrom('\r', '\n', '\r\n', '--', '\r\n--XyZbound', '\0', 'é', 'text'), { maxLength: 12 })
  .map((pieces) => pieces.join(''));
const forms = fc.record({
  reference: content,
  files: fc.array(fc.record({ name: fc.constantFrom('a.txt', 'Größe 請求.pdf'), content }), {
    minLength: 1,
    maxLength: 3,
  }),
});
const sizes = fc.array(fc.integer({ min: 1, max: 90 }), { minLength: 1, maxLength: 20 });

function encode({ reference, files }: { reference: string; files: { name: string; content: string }[] }): Buffer {
  const part = (names: string, text: string) =>
    `--${BOUNDARY}\r\nContent-Disposition: form-data; ${names}\r\n\r\n${text}\r\n`;
  const parts = files.map((file) => part(`name="file"; filename="${file.name}"`, file.content));
  return Buffer.from(`${part('name="reference"', reference)}${parts.join('')}--${BOUNDARY}--\r\n`);
}

async function read(body: Buffer, chunkSizes: number[]) {
  const chunks: Buffer[] = [];
  for (let at = 0; at < body.length;)
    chunks.push(body.subarray(at, (at += chunkSizes[chunks.length % chunkSizes.length]!)));
  const headers = { 'content-type': `multipart/form-data; boundary=${BOUNDARY}` };
  const intake = { add: async (bytes: AsyncIterable<Buffer>) => ({ head: await buffer(bytes) }) };
  const request = Object.assign(Readable.from(chunks), { headers });
  const { fields, files } = await readForm(request as IncomingMessage, intake as unknown as Intake);
  return {
    fields: fields.size,
    reference: fields.get('reference'),
    files: files.map(({ name, upload }) => ({ name, content: upload.head.toString() })),
  };
}

test('a form reads the same wherever its chunks end', () =>
  fc.assert(
    fc.asyncProperty(forms, sizes, async (form, chunkSizes) => {
      expect(await read(encode(form), chunkSizes)).toEqual({ ...form, fields: 1 });
    }),
    { ...RUNS, timeout: 5000 },
  ));

test('a form that is cut short is refused', () =>
  fc.assert(
    fc.asyncProperty(forms, sizes, fc.nat(), async (form, chunkSizes, cut) => {
      const body = encode(form);
      const short = body.subarray(0, cut % (body.length - '-\r\n'.length));
      await expect(read(short, chunkSizes)).rejects.toMatchObject({ code: 'INVALID_REQUEST' });
    }),
    { ...RUNS, timeout: 5000, endOnFailure: true },
  ));

test('a damaged form is refused, or read without losing a part', () =>
  fc.assert(
    fc.asyncProperty(forms, sizes, fc.nat(), fc.nat(255), async (form, chunkSizes, at, byte) => {
      const body = encode(form);
      body[at % body.length] = byte;
      const outcome = await read(body, chunkSizes).catch((error: unknown) => error);
      if (outcome instanceof Error) return expect(outcome).toBeInstanceOf(DocgateError);
      // A part whose boundary is damaged is, by the format, content of the part before it.
      const { fields, files } = outcome as Awaited<ReturnType<typeof read>>;
      const parts = `\r\n${body.toString('latin1')}`.split(`\r\n--${BOUNDARY}`).length - 2;
      expect(fields + files.length).toBeGreaterThanOrEqual(parts);
    }),
    { ...RUNS, timeout: 5000, endOnFailure: true },
  ));
