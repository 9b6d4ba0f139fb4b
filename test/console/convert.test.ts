import { execFile } from 'node:child_process';
import { mkdtemp, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { Page } from 'playwright-core';
import { DocgateClient } from '../../src/client/client.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { lockedPdf, textPdf } from '../support/documents.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { pdfPageTexts } from '../support/pdf.ts';
import { accessibilityFaults, overflowsSideways, useBrowser } from './browser.ts';

const KEY = 'an-admin-key-that-is-long-enough-to-pass';
const open = useBrowser();
const keep = stoppedIn(afterAll);
let gateway: Gateway;
let folder: string;
beforeAll(async () => {
  gateway = await keep(startGateway({ DOCGATE_ADMIN_KEY: KEY }));
  folder = await mkdtemp(join(tmpdir(), 'docgate-test-'));
});
afterAll(() => rm(folder, { recursive: true }));

async function openWith(files: Record<string, Buffer>) {
  const page = await open(gateway.url, { permissions: ['clipboard-read', 'clipboard-write'] });
  await page.getByLabel('API key').fill(KEY);
  await page.keyboard.press('Enter');
  const given = Object.entries(files).map(([name, buffer]) => ({ name, buffer, mimeType: 'application/pdf' }));
  await page.getByLabel('Drop files here').setInputFiles(given);
  return page;
}

async function copied(page: Page, way: string) {
  await page.getByRole('button', { name: way, exact: true }).click();
  await page.getByRole('button', { name: 'Copy' }).click();
  return page.evaluate<string>('navigator.clipboard.readText()');
}

test('converts picked and dropped files in the chosen order, shows the pages and downloads them', async () => {
  const page = await openWith({ 'a.pdf': await textPdf('Apple'), 'b.pdf': await textPdf('Birch') });
  await page.evaluate(`{
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File(['Cedar'], 'c.txt'));
    document.querySelector('main').dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
  }`);
  await page.getByRole('button', { name: 'Move c.txt up' }).press('Enter');
  await page.keyboard.press('Enter');
  await page.getByRole('button', { name: 'Remove a.pdf' }).click();
  await page.getByRole('button', { name: 'Convert 2 files' }).click();
  await page.getByRole('group', { name: 'Page 1' }).getByText('Cedar').waitFor({ state: 'attached' });
  expect(await accessibilityFaults(page)).toEqual([]);

  const [download] = await Promise.all([page.waitForEvent('download'), page.getByText('Download').click()]);
  expect(pdfPageTexts(await download.path()).map((text) => text.trim())).toEqual(['Cedar', 'Birch']);

  await page.emulateMedia({ colorScheme: 'dark' });
  await page.setViewportSize({ width: 380, height: 700 });
  expect(await accessibilityFaults(page)).toEqual([]);
  expect(await overflowsSideways(page)).toBe(false);
});

test('makes the form from the template, and shows pictures, text, and where there is no preview', async () => {
  const page = await openWith({ 'a.pdf': await textPdf('Apple') });
  const convert = () => page.getByRole('button', { name: 'Convert 1 file' }).click();
  await page.getByLabel('Template').selectOption('x2png');
  expect(await page.getByLabel('DPI', { exact: true }).inputValue()).toBe('150');
  await page.getByLabel('DPI', { exact: true }).fill('5');
  await convert();
  expect(await page.getByRole('alert').textContent()).toContain('dpi');

  await page.getByLabel('DPI', { exact: true }).fill('20');
  await page.getByLabel('Format').selectOption('jpeg');
  await convert();
  await page.getByRole('img', { name: /\.jpe?g$/ }).waitFor();
  await page.waitForFunction(`document.querySelector('main img').naturalWidth > 0`);

  await page.getByLabel('Template').selectOption('x2text');
  await convert();
  await page.getByRole('group', { name: 'Text' }).getByText('Apple').waitFor();

  await page.getByLabel('Template').selectOption('x2tiff');
  await convert();
  await page.getByText('No preview of a TIFF').waitFor();
});

test('shows requests that work as they are copied, with awkward names and without the secrets', async () => {
  const [name, password] = [`Müller's "offer"; <1>, & $HOME.pdf`, `@it's $ecret`];
  const content = lockedPdf(await textPdf('Apple'), password);
  const page = await openWith({ [name]: content });
  await page.getByLabel('Password', { exact: true }).fill(password);
  await page.getByLabel('Page size').selectOption('A5');
  await page.getByLabel('Merge').uncheck();
  const [curl, soap, amqp] = [await copied(page, 'curl'), await copied(page, 'SOAP'), await copied(page, 'AMQP')];
  expect(curl + soap + amqp).not.toMatch(new RegExp(`\\$ecret|${KEY}`));
  expect(amqp).toContain(JSON.stringify([name]));

  await writeFile(join(folder, name), content);
  const env = { PATH: process.env.PATH, DOCGATE_API_KEY: KEY, SECRET_PASSWORD: password };
  await promisify(execFile)('sh', ['-c', curl], { cwd: folder, env });
  const [saved = ''] = await readdir(join(folder, 'converted'));
  expect(pdfPageTexts(await readFile(join(folder, 'converted', saved)))[0]).toContain('Apple');

  const body = soap
    .replace('DOCGATE_API_KEY', KEY)
    .replace('SECRET_PASSWORD', () => password)
    .replace('BASE64_OF_FILE_1', content.toString('base64'));
  const answer = await fetch(`${gateway.url}/soap`, { method: 'POST', headers: { 'content-type': 'text/xml' }, body });
  expect(await answer.text()).toContain('succeeded');

  const { jobs } = await new DocgateClient(gateway.url, { apiKey: KEY }).listJobs({ limit: 2 });
  const same = { state: 'succeeded', inputs: [{ name }], parameters: { merge: false, pageSize: 'A5' } };
  expect(jobs).toMatchObject([
    { door: 'soap', ...same },
    { door: 'rest', ...same },
  ]);
});
