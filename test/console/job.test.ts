import type { Page } from 'playwright-core';
import { DocgateClient, type SubmitOptions } from '../../src/client/client.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { lockedPdf, mail, textPdf, UNKNOWN_BYTES } from '../support/documents.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { startReceiver } from '../support/receiver.ts';
import { accessibilityFaults, overflowsSideways, useBrowser } from './browser.ts';

const open = useBrowser();
const keep = stoppedIn(afterAll);
let gateway: Gateway;
let client: DocgateClient;
beforeAll(async () => {
  gateway = await keep(startGateway({ DOCGATE_OUTBOUND_ALLOW: '127.0.0.1' }));
  client = new DocgateClient(gateway.url);
});

async function openJob(options: SubmitOptions) {
  const { id } = await client.submit(options);
  return { id, page: await open(`${gateway.url}/#/jobs/${id}`) };
}

async function expectPage(page: Page, number: number, text: string) {
  const sheet = page.getByRole('group', { name: `Page ${number}`, exact: true });
  await sheet.getByText(text).waitFor({ state: 'attached' });
  const [shown, view] = [await sheet.boundingBox(), await page.getByRole('group', { name: 'Pages' }).boundingBox()];
  expect(Math.abs(shown!.y - view!.y)).toBeLessThan(30);
}

test('shows the steps and warnings, and a part’s own page in its own result', async () => {
  const attachments = { 'offer.pdf': await textPdf('Offer'), 'odd.bin': UNKNOWN_BYTES };
  const documents = [
    { name: 'first.pdf', content: await textPdf('One', 'Two', 'Three') },
    { name: 'claim.eml', content: mail({ attachments }) },
  ];
  const { page } = await openJob({ documents, parameters: { merge: false } });
  const contents = page.getByRole('region', { name: 'Contents' });
  await contents.getByRole('button', { name: 'offer.pdf' }).click();
  await expectPage(page, 2, 'Offer');
  await contents.getByRole('button', { name: 'first.pdf' }).click();
  await expectPage(page, 1, 'One');
  expect(await page.getByRole('region', { name: 'Steps' }).textContent()).toMatch(/unpack.*\d m?s.*render.*merge/);
  expect(await page.getByRole('region', { name: 'Warnings' }).textContent()).toContain('odd.bin');
  expect(await accessibilityFaults(page)).toEqual([]);
  const [zip] = await Promise.all([page.waitForEvent('download'), page.getByText('Download all').click()]);
  expect([zip.suggestedFilename().slice(-4), await zip.failure()]).toEqual(['.zip', null]);

  await page.emulateMedia({ colorScheme: 'dark' });
  await page.setViewportSize({ width: 380, height: 700 });
  expect(await accessibilityFaults(page)).toEqual([]);
  expect(await overflowsSideways(page)).toBe(false);
});

test('leads from a warning to its page, and finds the job by that warning', async () => {
  const attachments = { 'offer.pdf': await textPdf('Offer'), 'odd.bin': UNKNOWN_BYTES };
  const { page } = await openJob({ documents: [{ name: 'warned.eml', content: mail({ attachments }) }] });
  await page.getByRole('region', { name: 'Warnings' }).getByRole('button', { name: 'Show the page' }).click();
  await expectPage(page, 3, 'odd.bin');

  await page.goto(`${gateway.url}/#/jobs?q=warned`);
  await page.getByRole('button', { name: 'Warning', exact: true }).click();
  await page.getByRole('checkbox', { name: 'TEXT_DIFFERS' }).check();
  await page.getByRole('link', { name: 'warned.eml' }).waitFor({ state: 'detached' });
  await page.getByRole('checkbox', { name: 'UNSUPPORTED_FORMAT' }).check();
  await page.getByRole('link', { name: 'warned.eml' }).waitFor();
  expect(page.url()).toMatch(/warning=TEXT_DIFFERS(,|%2C)UNSUPPORTED_FORMAT/);
  expect(await accessibilityFaults(page)).toEqual([]);
});

test('finds a part among pictures, and offers no page where the results do not tell', async () => {
  const documents = [
    { name: 'a.pdf', content: await textPdf('One', 'Two') },
    { name: 'b.pdf', content: await textPdf('Three') },
  ];
  const { page } = await openJob({ documents, template: 'x2png', parameters: { dpi: 10 } });
  const contents = page.getByRole('region', { name: 'Contents' });
  await contents.getByRole('button', { name: 'b.pdf' }).click();
  await page.getByRole('img', { name: 'a-3.png' }).waitFor();

  await page.goto(`${gateway.url}/#/jobs/${(await client.submit({ documents, template: 'split' })).id}`);
  await expectPage(page, 1, 'One');
  await contents.getByText('b.pdf').waitFor();
  expect(await contents.getByRole('button').count()).toBe(0);
});

test('keeps only a few of 2,000 pages, and goes to any of them', async () => {
  const content = await textPdf(...Array.from({ length: 2000 }, (_, at) => `Sheet ${at + 1}`));
  const { page } = await openJob({ documents: [{ name: 'long.pdf', content }] });
  await expectPage(page, 1, 'Sheet 1');
  await page.getByLabel('Page number').fill('1777');
  await page.keyboard.press('Enter');
  await expectPage(page, 1777, 'Sheet 1777');
  expect(await page.locator('canvas').count()).toBeLessThan(6);
});

test('explains a missing password, and retries with it', async () => {
  const content = lockedPdf(await textPdf('Unlocked'), 'sesame');
  const { page } = await openJob({ documents: [{ name: 'locked.pdf', content }] });
  await page.getByRole('heading', { name: 'A file needs a password' }).waitFor();
  await page.getByRole('button', { name: 'Retry with a password' }).click();
  await page.getByLabel('Password', { exact: true }).fill('sesame');
  expect(await accessibilityFaults(page)).toEqual([]);
  await page.keyboard.press('Enter');
  await expectPage(page, 1, 'Unlocked');
});

test('cancels a job, lists each attempt to tell of it, replays, and deletes', async () => {
  const receiver = await keep(startReceiver(503, 204));
  const { id, page } = await openJob({ open: true, callback: { url: receiver.url } });
  await page.getByRole('button', { name: 'Cancel' }).click();
  await page.getByRole('cell', { name: /Not delivered.*503/ }).waitFor();
  await page.getByText('Delivered', { exact: true }).waitFor();
  await page.getByRole('button', { name: 'Replay' }).click();
  await page.getByRole('cell', { name: 'Accepted · HTTP 204' }).nth(1).waitFor();
  expect(receiver.calls).toHaveLength(3);

  await page.getByRole('button', { name: 'Delete' }).click();
  await page.getByRole('dialog').getByRole('button', { name: 'Delete' }).click();
  await page.waitForURL(/#\/jobs$/);
  await page.goto(`${gateway.url}/#/jobs/${id}`);
  await page.getByText('There is no such job').waitFor();
});
