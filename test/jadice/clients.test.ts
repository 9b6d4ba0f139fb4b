import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT, run } from '../support/command.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { pdfText } from '../support/pdf.ts';
import { python } from '../support/python.ts';
import { CLAIM } from '../support/samples.ts';

// These programs end before the optimising compiler would pay off.
const JAVA = { JAVA_TOOL_OPTIONS: '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC' };
// JAX-WS then prints the headers of what it sends and receives.
const DUMP = '-Dcom.sun.xml.ws.transport.http.client.HttpTransportPipe.dump=true';
const SENDER = 'customer@example.com';

const ZEEP = `
import sys, zeep
service = zeep.Client(sys.argv[1]).service
stream = {'nodeId': 'node0', 'documentData': open(sys.argv[2], 'rb').read()}
done = service.run({'templateLocation': 'resource:/jobtemplates/mail2pdf.xml', 'messageID': '7', 'stream': [stream]})
open(sys.argv[3], 'wb').write(done.stream[0].documentData)
refused = service.run({'templateLocation': 'x2clay.xml', 'stream': [stream]})
print(done.status, done.messageID, refused.status, refused['log-entry'][0].id)
`;

let gateway: Gateway;
let scratch: string;

beforeAll(async () => {
  gateway = await startGateway();
  scratch = await mkdtemp(join(tmpdir(), 'docgate-jadice-'));
});
afterAll(() => Promise.all([gateway.stop(), rm(scratch, { recursive: true })]));

describe.each(['5.0', '5.8'])('in the form of %s,', (form) => {
  let folder: string;
  beforeAll(async () => {
    folder = await mkdtemp(join(scratch, 'client-'));
    const build = await run('env', ['-C', folder, `${ROOT}examples/jadice-jaxws/build.sh`, gateway.url, form], JAVA);
    if (build.code !== 0) throw new Error(`The example did not build:\n${build.stdout}${build.stderr}`);
  });

  test.each([
    ['inline', false],
    ['with MTOM', true],
  ])('JAX-WS stubs get the PDF of the sample mail, %s', async (_way, mtom) => {
    const output = join(folder, `${mtom}.pdf`);
    const env = { JAVA_TOOL_OPTIONS: `${JAVA.JAVA_TOOL_OPTIONS} ${DUMP}`, MTOM: String(mtom) };
    const { code, stdout, stderr } = await run(join(folder, 'convert'), [output, CLAIM.path], env);
    expect([code, stderr]).toEqual([0, stderr]);
    expect(stdout.match(/^content-type: multipart\/related/gim) ?? []).toHaveLength(mtom ? 2 : 0);
    expect(stdout.includes('<return xmlns=')).toBe(form === '5.8');
    expect(pdfText(await readFile(output))).toContain(SENDER);
  });

  test('zeep gets it too, and reads a log entry', async () => {
    const output = join(folder, 'zeep.pdf');
    const printed = await python(ZEEP, `${gateway.url}/jadiceServer?wsdl=${form}`, CLAIM.path, output);
    expect(printed.trim()).toBe('COMPLETED 7 FAILED JS.WEBSERVICE-EXCEPTION');
    expect(pdfText(await readFile(output))).toContain(SENDER);
  });
});
