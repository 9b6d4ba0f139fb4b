import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { AMQP_URL } from '../support/amqp.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { docgate, type Env } from '../support/command.ts';
import { startProxy } from '../support/proxy.ts';

const own = stoppedIn(afterEach);
let dataDir: string;

beforeAll(async () => {
  dataDir = await mkdtemp(join(tmpdir(), 'docgate-doctor-'));
});

afterAll(() => rm(dataDir, { recursive: true }));

const doctor = (env: Env) => docgate(['doctor'], { DOCGATE_DATA_DIR: dataDir, ...env });

test('it reports on a sound set-up and exits 0', async () => {
  const { code, stdout } = await doctor({ DOCGATE_AMQP_URL: AMQP_URL });
  for (const topic of ['settings', 'font', 'database', 'broker', 'import-output', 'can drive libreoffice'])
    expect(stdout.toLowerCase()).toContain(topic);
  expect(code).toBe(0);
});

test('it names each missing font, OCR language and module of LibreOffice, with its package', async () => {
  const [fonts, office] = [join(dataDir, 'no-fonts.conf'), join(dataDir, 'soffice')];
  await writeFile(fonts, `<fontconfig><dir>${dataDir}/none</dir><cachedir>${dataDir}/cache</cachedir></fontconfig>`);
  await writeFile(office, '#!/bin/sh\necho LibreOffice', { mode: 0o755 });
  for (const file of ['versionrc', 'libswlo.so', 'deu.traineddata']) await writeFile(join(dataDir, file), '');
  const { stdout } = await doctor({
    FONTCONFIG_FILE: fonts,
    DOCGATE_LIBREOFFICE_PATH: office,
    TESSDATA_PREFIX: dataDir,
  });
  expect(stdout).toMatch(/Calibri.*fonts-crosextra-carlito/);
  expect(stdout).toMatch(/Wingdings.*fonts-opensymbol/);
  expect(stdout).toMatch(/equations.*libreoffice-math-nogui/);
  expect(stdout).toMatch(/languages: deu\n.*install tesseract-ocr-eng tesseract-ocr-fra/);
  expect(stdout).not.toContain('libreoffice-writer-nogui');
});

test('it names a bad setting', async () => {
  const { code, stderr } = await doctor({ DOCGATE_WORKERS: 'many' });
  expect(stderr).toContain('DOCGATE_WORKERS');
  expect(code).toBe(1);
});

test('it names a faulty collection type, and a broker it cannot reach, without the password', async () => {
  await writeFile(join(dataDir, 'claim.yaml'), 'id: claim\nviews: 3\n');
  const proxy = await own(startProxy(AMQP_URL));
  proxy.refuse();
  const url = new URL(proxy.url);
  url.password = 'hunter2';
  const { code, stdout, stderr } = await doctor({ DOCGATE_AMQP_URL: url.href, DOCGATE_COLLECTION_TYPES_DIR: dataDir });
  expect(stdout).toMatch(/^FAIL +collections .*claim\.yaml:2/m);
  expect(stdout).toContain('DOCGATE_AMQP_URL');
  expect(stdout + stderr).not.toContain('hunter2');
  expect(code).toBe(1);
});
