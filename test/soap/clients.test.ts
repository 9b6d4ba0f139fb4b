import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PDFDocument } from 'pdf-lib';
import { ROOT, run } from '../support/command.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { PYTHON } from '../support/python.ts';
import { smallPdf } from './client.ts';

const NAME = 'Größe 文書.pdf';
const ENV = {
  // Java and Mono read their arguments in the locale's charset.
  LC_ALL: 'C.UTF-8',
  // These programs end before the optimising compiler would pay off.
  JAVA_TOOL_OPTIONS: '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC',
};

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

const built = (example: string) => async (folder: string) => {
  const build = await run('env', ['-C', folder, `${ROOT}examples/${example}/build.sh`, gateway.url], ENV);
  if (build.code !== 0) throw new Error(`The ${example} example did not build:\n${build.stdout}${build.stderr}`);
  return [join(folder, 'convert')];
};

describe.each([
  ['zeep', script(PYTHON, 'zeep/convert.py')],
  ['PHP', script('php', 'php/convert.php')],
  ['JAX-WS', built('jaxws')],
  ['Axis 1.4', built('axis')],
  ['gSOAP', built('gsoap')],
  ['Mono', built('mono')],
])('the %s example, made from the served WSDL,', (_client, prepare) => {
  let command: string[];
  let output: string;
  beforeAll(async () => {
    const folder = await mkdtemp(join(scratch, 'client-'));
    output = join(folder, 'out.pdf');
    command = await prepare(folder);
  });

  const convert = (...names: string[]) =>
    run(command[0]!, [...command.slice(1), output, ...names.map((name) => join(scratch, name))], ENV);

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
