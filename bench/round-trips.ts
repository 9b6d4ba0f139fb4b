import { once } from 'node:events';
import { request, type IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';

type Bytes = AsyncIterable<Buffer>;

/** Streams a document to the gateway at `url`, and gives the bytes of the result. */
export type RoundTrip = (url: string, document: Iterable<Buffer>) => Bytes;

const BOUNDARY = 'docgate-bench-boundary';
// Enough of an answer to hold its fault or the error of its job.
const QUOTED_BYTES = 4096;

async function post(url: string, type: string, ...body: (string | Iterable<Buffer>)[]): Promise<IncomingMessage> {
  const sending = request(url, { method: 'POST', headers: { 'content-type': type } });
  const [[response]] = (await Promise.all([
    once(sending, 'response'),
    pipeline(function* () {
      for (const piece of body) yield* typeof piece === 'string' ? [piece] : piece;
    }, sending),
  ])) as [[IncomingMessage], void];
  if (response.statusCode !== 200) throw new Error(`HTTP ${response.statusCode}: ${await text(response)}`);
  return response;
}

/** Drops all up to and including `marker`, which has to come early. */
async function* after(marker: string, bytes: Bytes): Bytes {
  let head: Buffer | undefined = Buffer.alloc(0);
  for await (const chunk of bytes) {
    if (!head) {
      yield chunk;
      continue;
    }
    head = Buffer.concat([head, chunk]);
    if (!head.includes(marker)) continue;
    yield head.subarray(head.indexOf(marker) + marker.length);
    head = undefined;
  }
  if (head) throw new Error(`The answer holds no document: ${head.toString('utf8', 0, QUOTED_BYTES)}`);
}

async function* before(marker: string, bytes: Bytes): Bytes {
  let held = Buffer.alloc(0);
  for await (const chunk of bytes) {
    held = Buffer.concat([held, chunk]);
    const end = held.indexOf(marker);
    yield held.subarray(0, end < 0 ? -marker.length : end);
    if (end >= 0) return;
    held = held.subarray(-marker.length);
  }
  throw new Error('The answer was cut short.');
}

function* toBase64(bytes: Iterable<Buffer>): Iterable<Buffer> {
  let rest = Buffer.alloc(0);
  for (const chunk of bytes) {
    const all = Buffer.concat([rest, chunk]);
    const whole = all.length - (all.length % 3);
    yield Buffer.from(all.toString('base64', 0, whole));
    rest = all.subarray(whole);
  }
  yield Buffer.from(rest.toString('base64'));
}

async function* fromBase64(bytes: Bytes): Bytes {
  let rest = '';
  for await (const chunk of bytes) {
    const all = rest + chunk.toString('latin1');
    const whole = all.length - (all.length % 4);
    yield Buffer.from(all.slice(0, whole), 'base64');
    rest = all.slice(whole);
  }
}

const OPEN_ENVELOPE =
  '<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>' +
  '<convert xmlns="urn:docgate:v1"><document><name>large.pdf</name><content>';
const CLOSE_ENVELOPE = '</content></document></convert></s:Body></s:Envelope>';
const CLOSE_MULTIPART = `\r\n--${BOUNDARY}--\r\n`;

async function* rest(url: string, document: Iterable<Buffer>): Bytes {
  const head = `--${BOUNDARY}\r\nContent-Disposition: form-data; name="file"; filename="large.pdf"\r\n\r\n`;
  yield* await post(`${url}/v1/convert`, `multipart/form-data; boundary=${BOUNDARY}`, head, document, CLOSE_MULTIPART);
}

async function* inline(url: string, document: Iterable<Buffer>): Bytes {
  const response = await post(`${url}/soap`, 'text/xml', OPEN_ENVELOPE, toBase64(document), CLOSE_ENVELOPE);
  yield* fromBase64(before('<', after('content>', response)));
}

async function* mtom(url: string, document: Iterable<Buffer>): Bytes {
  const include = '<xop:Include xmlns:xop="http://www.w3.org/2004/08/xop/include" href="cid:file"/>';
  const response = await post(
    `${url}/soap`,
    `multipart/related; type="application/xop+xml"; start-info="text/xml"; boundary=${BOUNDARY}`,
    `--${BOUNDARY}\r\nContent-Type: application/xop+xml; type="text/xml"\r\n\r\n`,
    OPEN_ENVELOPE + include + CLOSE_ENVELOPE,
    `\r\n--${BOUNDARY}\r\nContent-ID: <file>\r\n\r\n`,
    document,
    CLOSE_MULTIPART,
  );
  const delimiter = `\r\n--${/boundary="?([^";]+)/.exec(response.headers['content-type'] ?? '')?.[1]}`;
  yield* before(delimiter, after('\r\n\r\n', after(`${delimiter}\r\n`, response)));
}

export const ROUND_TRIPS: Record<string, RoundTrip> = { REST: rest, 'SOAP, inline base64': inline, 'SOAP, MTOM': mtom };
