import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PDFDocument } from 'pdf-lib';
import { ROOT, run } from '../support/command.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { PYTHON } from '../support/python.ts';
import { download } from '../support/rest.ts';
import { smallPdf } from './client.ts';
import { builtExample, CLIENT_ENV, type Example } from './stubs.ts';

const NAME = 'Größe 文書.pdf';

let gateway: Gateway;
let scratch: string;
let pdf: Buffer;

/** Holds every byte value, and is long enough to cross the wire in many chunks. */
async function binaryPdf() {
  const document = await PDFDocument.load(await smallPdf());
  document.context.register(document.context.stream(Uint8Array.from({ length: 300_000 }, (_, index) => index % 256)));
  return Buffer.from(await document.save());
}

beforeAll(async () => {
  // With next to no time to wait, convert returns an unfinished job, and the clients go on with getResult.
  gateway = await startGateway({ DOCGATE_WORKERS: '1', DOCGATE_MAX_UPLOAD: '1MiB', DOCGATE_CONVERT_WAIT: '10ms' });
  scratch = await mkdtemp(join(tmpdir(), 'docgate-clients-'));
  pdf = await binaryPdf();
  await writeFile(join(scratch, NAME), pdf);
  await writeFile(join(scratch, 'large.txt'), 'A line\n'.repeat(1_000_000));
});
afterAll(() => Promise.all([gateway.stop(), rm(scratch, { recursive: true })]));

const script = (interpreter: string, file: string) => async () => [interpreter, `${ROOT}examples/${file}`, gateway.url];

const fromServed = (example: Example) => async () => [
  await builtExample(example, String(await download(`${gateway.url}/soap?wsdl=1.1`))),
];

/** As a program that was written against that release, and never built again. */
const fromReleased = (example: Example, wsdl: string) => async () => [
  await builtExample(example, await readFile(`${ROOT}test/compatibility/wsdl/${wsdl}`, 'utf8')),
];

describe.each([
  ['zeep', 'served', script(PYTHON, 'zeep/convert.py')],
  ['PHP', 'served', script('php', 'php/convert.php')],
  ['gSOAP', 'served', fromServed('gsoap')],
  ['Mono', 'served', fromServed('mono')],
  ['JAX-WS', '0.1.0', fromReleased('jaxws', '0.1.0/docgate.wsdl')],
  ['Axis 1.4', '0.1.0', fromReleased('axis', '0.1.0/docgate-soap11.wsdl')],
])('the %s example, made from the %s WSDL,', (client, _wsdl, prepare) => {
  let command: string[];
  let output: string;
  beforeAll(async () => {
    output = join(scratch, `${client}.pdf`);
    command = await prepare();
  });

  const convert = (name: string) =>
    run(command[0]!, [...command.slice(1), output, join(scratch, name)], { ...CLIENT_ENV, GATEWAY_URL: gateway.url });

  test('gets a PDF back byte for byte, under its name', async () => {
    const ran = await convert(NAME);
    expect(ran).toEqual({ code: 0, stdout: `${NAME}: 1 page(s)\n`, stderr: expect.any(String) });
    expect((await readFile(output)).equals(pdf)).toBe(true);
  });

  test('reads the code and reason of a fault, even one raised during its upload', async () => {
    const stderr = expect.stringMatching(/^Refused with LIMIT_EXCEEDED: .*DOCGATE_MAX_UPLOAD/m);
    expect(await convert('large.txt')).toEqual({ code: 1, stdout: '', stderr });
  });
});
