import fc from 'fast-check';
import { FrameReader } from '../../src/queue/stomp/frame-reader.ts';

const ESCAPES: Record<string, string> = { '\\': '\\\\', '\n': '\\n', '\r': '\\r', ':': '\\c' };
const message = fc.record({
  value: fc.string({ unit: fc.constantFrom(...'\\\n\r: ncä😀') }),
  body: fc.array(fc.constantFrom(0, 10, 65, 255)),
  hasLength: fc.boolean(),
});

test('frames are read the same wherever the network cuts them', () => {
  const property = fc.property(fc.array(message), fc.integer({ min: 1, max: 90 }), (messages, size) => {
    const sent = messages.map(({ value, body, hasLength }) => ({
      value,
      body: Buffer.from(hasLength ? body : body.filter(Boolean)),
      length: hasLength ? `content-length:${body.length}\n` : '',
    }));
    const bytes = Buffer.concat(
      sent.flatMap(({ value, body, length }) => {
        const head = `MESSAGE\nsubscription:s\nvalue:${value.replace(/[\\\n\r:]/g, (sign) => ESCAPES[sign]!)}\n${length}\n`;
        return [Buffer.from(head), body, Buffer.from('\0\n\n')];
      }),
    );
    const reader = new FrameReader('s');
    const read = [];
    for (let at = 0; at < bytes.length; at += size) read.push(...reader.push(bytes.subarray(at, at + size)));
    expect(read.map(({ headers, body }) => [headers.value, body])).toEqual(
      sent.map(({ value, body }) => [value, body]),
    );
  });
  fc.assert(property, { seed: 1 });
});

test.each(['rest', 'MESSAGE\nreply-to:other\nopen:', 'MESSAGE\ncontent-length:9999\n\n'])(
  'what follows a raw NUL in a text does not touch the next message: %j',
  (rest) => {
    const text = (body: string) => `MESSAGE\nsubscription:s\n\n${body}\0\n`;
    const frames = new FrameReader('s').push(Buffer.from(text(`first\0${rest}`) + text('next')));
    expect(frames.at(-1)).toMatchObject({ command: 'MESSAGE', body: Buffer.from('next') });
    expect(frames.at(-1)!.headers).toEqual({ subscription: 's' });
  },
);
