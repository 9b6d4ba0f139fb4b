import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import sharp from 'sharp';
import { converterReach } from '../../src/convert/engines/confinement.ts';
import { readJobFile } from '../../src/sandbox/job-files.ts';
import { spawnConfined } from '../../src/sandbox/sandbox.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { CLI, docgate, ROOT, run, type Env } from '../support/command.ts';
import { converterOf } from '../support/converter.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { pdfText } from '../support/pdf.ts';
import { ended, form, result, submit } from '../support/rest.ts';
import { until } from '../support/until.ts';

const MARKER = 'Zebrafinch4711';
const POSTSCRIPT = `%!PS\n/Helvetica findfont 20 scalefont setfont 99 99 moveto (${MARKER}) show showpage\n`;
const BLANK = { width: 200, height: 200, channels: 3, background: 'white' } as const;
const DOCUMENTS = {
  GHOSTSCRIPT: { name: 'a.ps', content: POSTSCRIPT },
  LIBREOFFICE: { name: 'a.rtf', content: `{\\rtf1 ${MARKER}}` },
  CHROMIUM: { name: 'a.svg', content: `<svg xmlns="http://www.w3.org/2000/svg"><text y="20">${MARKER}</text></svg>` },
  TESSERACT: { name: 'a.png', content: await sharp({ create: BLANK }).png().toBuffer() },
};
const ALLOWED = ['own folder', 'fonts'];
const FORBIDDEN = [
  ...['read marker', 'write marker', 'link marker', 'chmod marker', 'data directory', 'other folders'],
  ...['shared memory', 'environment', 'signal', 'tcp', 'udp', 'unix socket', 'abstract socket'],
];

const started = stoppedIn(afterAll);
const root = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'docgate-test-')));
const at = (...names: string[]) => join(root, ...names);
const [TMPDIR, standIn] = [at('temporary'), at('engine', 'stand-in')];
// The data directory lies in a folder that the stand-in has to read.
const places = { TMPDIR, DOCGATE_DATA_DIR: at('engine', 'data') };
const standIns = Object.fromEntries(Object.keys(DOCUMENTS).map((engine) => [`DOCGATE_${engine}_PATH`, standIn]));
const servers = [createServer(), createServer(), createServer()] as const;
const udp = createSocket('udp4');
let bystander: ChildProcess;

beforeAll(async () => {
  for (const folder of Object.values(places)) fs.mkdirSync(folder, { recursive: true });
  const [marker, inDataDir] = [at('marker'), at('engine', 'data', 'marker')];
  for (const path of [marker, inDataDir]) fs.writeFileSync(path, MARKER);
  fs.copyFileSync(`${ROOT}test/security/stand-in-engine.py`, standIn);
  fs.chmodSync(standIn, 0o755);
  // Node pads an abstract name to the full length of an address.
  const [unix, abstract] = [at('socket'), `\0${root}`.padEnd(108, 'x')];
  const listeners = [servers[0].listen(0, '127.0.0.1'), servers[1].listen(unix), servers[2].listen(abstract)];
  await Promise.all([...listeners, udp.bind(0, '127.0.0.1')].map((listener) => once(listener, 'listening')));
  bystander = spawn('cat');
  const ports = { tcp: (servers[0].address() as AddressInfo).port, udp: udp.address().port };
  const targets = { marker, inDataDir, temporary: TMPDIR, pid: bystander.pid, unix, abstract, ...ports };
  fs.writeFileSync(at('engine', 'targets.json'), JSON.stringify(targets));
  fs.writeFileSync(at('a.ps'), POSTSCRIPT);
});

afterAll(() => {
  bystander.kill();
  for (const listener of [...servers, udp]) listener.close();
  fs.rmSync(root, { recursive: true, force: true, maxRetries: 3 });
});

function filesIn(folder: string): string[] {
  return spawnSync('find', [folder, '-type', 'f'], { encoding: 'utf8' }).stdout.split('\n').filter(Boolean);
}

/** What the stand-in managed to do while `work` ran. */
async function reachedDuring(work: Promise<unknown>): Promise<string[]> {
  const path = await until(() => filesIn(TMPDIR).find((file) => file.endsWith('report.json')), 'a report');
  const report = JSON.parse(fs.readFileSync(path, 'utf8')) as string[];
  fs.rmSync(path);
  await work;
  return report;
}

async function convert(gateway: Gateway, engine: keyof typeof DOCUMENTS) {
  const fields: Record<string, string> = engine === 'TESSERACT' ? { template: 'ocr2pdfa' } : {};
  return ended(gateway, (await submit(gateway, form([DOCUMENTS[engine]], fields))).id);
}

async function confinementOf({ url }: Gateway): Promise<unknown> {
  const list = async () => (await (await fetch(`${url}/v1/workers`)).json()) as { workers: { confinement: unknown }[] };
  return (await until(async () => (await list()).workers[0], 'a heartbeat')).confinement;
}

describe.each([
  ['require', ALLOWED, 'converters are confined'],
  ['off', [...ALLOWED, ...FORBIDDEN], 'converters are not confined'],
])('with DOCGATE_SANDBOX=%s', (DOCGATE_SANDBOX, reached, logLine) => {
  const env: Env = { ...places, ...standIns, DOCGATE_SANDBOX };
  const confined = DOCGATE_SANDBOX !== 'off';
  const what = confined ? 'only its folder and the system' : 'everything';

  describe('in a gateway', () => {
    let gateway: Gateway;
    beforeAll(async () => (gateway = await startGateway(env)));
    afterAll(() => gateway.stop());

    test.each(Object.keys(DOCUMENTS) as (keyof typeof DOCUMENTS)[])(
      `a stand-in for %s reaches ${what}`,
      async (engine) => {
        expect(await reachedDuring(convert(gateway, engine))).toEqual(reached);
      },
    );

    test('the log and the list of workers say so', async () => {
      await gateway.logged(logLine);
      expect(await confinementOf(gateway)).toMatchObject({ confined });
    });
  });

  test(`under docgate convert, a stand-in reaches ${what}`, async () => {
    expect(await reachedDuring(docgate(['convert', at('a.ps'), '-o', at('a.pdf')], env))).toEqual(reached);
  });
});

test("a stand-in in the converter's own place reaches only its folder and the system", async () => {
  const folder = fs.mkdtempSync(join(TMPDIR, 'converter-'));
  const privatePaths = [places.DOCGATE_DATA_DIR];
  const reach = converterReach({ inputs: [], folder, templatesDir: at('engine'), privatePaths });
  const { ended } = spawnConfined(standIn, [], { mode: 'require', reach, cwd: folder, scratch: folder });
  expect(await reachedDuring(ended)).toEqual(ALLOWED);
});

test('a converter is confined itself, and its real engines leave nothing of a job in any file', async () => {
  const folder = fs.mkdtempSync(at('real-'));
  const gateway = await started(startGateway({ TMPDIR: folder }));
  for (const engine of ['GHOSTSCRIPT', 'LIBREOFFICE', 'CHROMIUM'] as const) {
    const { id } = await convert(gateway, engine);
    expect(pdfText(await result(gateway, id))).toContain(MARKER);
    const status = fs.readFileSync(`/proc/${await converterOf(gateway, id)}/status`, 'utf8');
    expect(status).toMatch(/CapEff:\s+0+[0246]\n.*NoNewPrivs:\s+1\nSeccomp:\s+2/s);
  }
  // The second form is the marker in UTF-16.
  const traces = `${MARKER}|${[...MARKER].join('\\x00')}|%PDF-`;
  const withTraces = () => spawnSync('grep', ['-rlaP', traces, folder], { encoding: 'utf8' });
  await until(() => !filesIn(folder).some((path) => /\/(inputs|job-\d+)\//.test(path)), 'empty job folders');
  expect(withTraces()).toMatchObject({ stdout: '', stderr: '', status: 1 });
  await gateway.stop();
});

describe('where the kernel has no Landlock', () => {
  // A seccomp filter that answers landlock_create_ruleset (444) with ENOSYS, as an old kernel does.
  const WITHOUT_LANDLOCK = `
import ctypes, os, struct, sys
steps = [(0x20, 0, 0, 0), (0x15, 0, 1, 444), (6, 0, 0, 0x50026), (6, 0, 0, 0x7FFF0000)]
code = ctypes.create_string_buffer(b"".join(struct.pack("HBBI", *step) for step in steps))
libc, word = ctypes.CDLL(None), ctypes.c_ulong
libc.prctl(38, word(1), word(0), word(0), word(0))
libc.prctl(22, word(2), struct.pack("HP", len(steps), ctypes.addressof(code)))
os.execv(sys.argv[1], sys.argv[1:])`;
  const without = (args: string[], env: Env) =>
    run('/usr/bin/python3', ['-c', WITHOUT_LANDLOCK, process.execPath, CLI, ...args], { ...places, ...env });
  const CONVERT = ['convert', at('a.ps'), '-o', at('a.pdf')];

  test.each([[['serve']], [CONVERT]])('require refuses to start: %j', async (args) => {
    const { code, stderr } = await without(args, {
      DOCGATE_SANDBOX: 'require',
      DOCGATE_PORT: '0',
      DOCGATE_WORKERS: '1',
    });
    expect(stderr).toMatch(/DOCGATE_SANDBOX is require.*no Landlock/);
    expect(code).not.toBe(0);
  });

  test('auto converts all the same, and the doctor warns', async () => {
    expect(await without(CONVERT, {})).toMatchObject({ code: 0 });
    expect((await without(['doctor'], {})).stdout).toMatch(/warn +sandbox +Converters are not confined.*no Landlock/);
  });
});

describe('a result that a converter names', () => {
  const job = { workDir: at('job'), inputs: [at('a.ps')] };
  const read = (path: string) => String(readJobFile(path, job, 1000));
  beforeAll(() => {
    fs.mkdirSync(job.workDir);
    fs.writeFileSync(at('job', 'own'), 'own');
    fs.symlinkSync(at('engine', 'targets.json'), at('job', 'symlink'));
    fs.symlinkSync(at('engine'), at('job', 'folder'));
    fs.linkSync(at('marker'), at('job', 'hard-link'));
    spawnSync('mkfifo', [at('job', 'pipe')]);
  });

  test('is taken if it is a file of the job', () => {
    expect([read(at('job', 'own')), read(at('a.ps'))]).toEqual(['own', POSTSCRIPT]);
  });

  test.each(['../engine/targets.json', 'symlink', 'folder/targets.json', 'hard-link', 'pipe'])(
    'is refused: %s',
    (name) => {
      expect(() => read(`${job.workDir}/${name}`)).toThrow('not a file of its job');
    },
  );
});
