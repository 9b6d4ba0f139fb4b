import { execFileSync } from 'node:child_process';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Locator, Page } from 'playwright-core';
import sharp from 'sharp';
import { DocgateClient } from '../../src/client/client.ts';
import type { Collection } from '../../src/collections/collection.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { lockedPdf, mail, textPdf } from '../support/documents.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { pdfPageSizes, pdfPageTexts, runOnPdf } from '../support/pdf.ts';
import { accessibilityFaults, overflowsSideways, useBrowser } from './browser.ts';

const NAME = 'Quillfeather';
const CASE_TYPE = `
id: case
name: Case
permittedTags: [urgent, checked]
editableMetadata:
  create:
    - { key: office, label: Office, type: text, options: [North, South] }
  edit:
    - { key: paid, label: Paid, type: boolean }
eventRules:
  - { type: javascript, name: check, scriptCode: "element.tags.push('checked')" }
  - { type: javascript, name: fail, scriptCode: "throw new Error('Out of ink')" }
views:
  - name: all
    label: All
    elementRules:
      - type: javascript
        name: by folder
        scriptCode: createElementNode(element, 'Papers').withVisualization('html', '<b>Bold</b> &amp; plain')
`;

const open = useBrowser();
const keep = stoppedIn(afterAll);
let gateway: Gateway;
let client: DocgateClient;
let folder: string;
beforeAll(async () => {
  folder = await mkdtemp(join(tmpdir(), 'docgate-test-'));
  await writeFile(join(folder, 'case.yaml'), CASE_TYPE);
  gateway = await keep(startGateway({ DOCGATE_COLLECTION_TYPES_DIR: folder }));
  client = new DocgateClient(gateway.url);
});
afterAll(() => rm(folder, { recursive: true }));

const button = (within: Page | Locator, name: string) => within.getByRole('button', { name, exact: true });
const card = (page: Page, name: string) => page.getByRole('region', { name, exact: true });
const thumbnail = (page: Page, name: string, number: number) =>
  card(page, name)
    .getByRole('option')
    .nth(number - 1);
const pathOf = (page: Page) => `/v1/collections/${/collections\/([\w-]+)/.exec(page.url())![1]}`;

async function stored(page: Page) {
  await page.getByText('All changes saved').waitFor();
  return client.json<Collection>('GET', pathOf(page));
}

async function create(typeId: string, fill?: (page: Page) => Promise<unknown>) {
  const page = await open(`${gateway.url}/#/collections`);
  await button(page, 'New collection').click();
  await page.getByLabel('Type').selectOption(typeId);
  await page.getByLabel('Title').fill(`A ${typeId} file`);
  await fill?.(page);
  await button(page, 'Create').click();
  await page.getByText('No documents yet').waitFor();
  return page;
}

function drop(page: Page, files: Record<string, Buffer>) {
  const given = Object.entries(files).map(([name, bytes]) => [name, bytes.toString('base64')]);
  return page.evaluate(`{
    const dataTransfer = new DataTransfer();
    for (const [name, bytes] of ${JSON.stringify(given)})
      dataTransfer.items.add(new File([Uint8Array.from(atob(bytes), (letter) => letter.charCodeAt(0))], name));
    document.querySelector('main').dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
  }`);
}

/** Between two points, which are given in shares of their elements. */
async function drag(page: Page, ...ends: [Locator, x: number, y: number][]) {
  for (const [at, [element, x, y]] of ends.entries()) {
    const box = (await element.boundingBox())!;
    await page.mouse.move(box.x + x * box.width, box.y + y * box.height, { steps: 3 });
    await (at === 0 ? page.mouse.down() : page.mouse.up());
  }
}

async function redact(page: Page, which: Locator, [left, top, right, bottom]: number[]) {
  await which.dblclick();
  await page.locator('dialog [data-state=drawn]').waitFor();
  const sheet = page.locator('.collections-marking');
  await drag(page, [sheet, left!, top!], [sheet, right!, bottom!]);
  await button(page, 'Redaction 1').waitFor();
  await button(page, 'Done').click();
}

async function exported(page: Page, onAsked = () => {}) {
  await button(page, 'Export').click();
  await page.getByLabel('Begin with a table of contents').uncheck();
  await button(page, 'Start the export').click();
  onAsked();
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'Download').click()]);
  await button(page, 'Close').click();
  return download.path();
}

/** What Tesseract reads on a page, once that is turned upright. */
async function seenOn(pdf: string | Buffer, number: number, turn = 0) {
  const picture = runOnPdf(pdf, 'pdftoppm', (path) => [
    '-f',
    `${number}`,
    '-l',
    `${number}`,
    '-r',
    '110',
    '-png',
    path,
  ]);
  const input = await sharp(picture).rotate(turn).png().toBuffer();
  const env = { ...process.env, OMP_THREAD_LIMIT: '1' };
  return execFileSync('tesseract', ['-', '-', '--psm', '6'], { input, env, stdio: 'pipe' }).toString();
}

/** A TIFF of pictures alone. A page's first line stands at 20% of its height, and its second at 40%. */
async function scan(...pages: string[][]) {
  const pictures = pages.map((lines) => {
    const texts = lines.map((line, at) => `<text x="80" y="${220 * (at + 1)}" font-size="40">${line}</text>`);
    const svg = `<svg width="800" height="1100" font-family="sans-serif">${texts.join('')}</svg>`;
    return sharp(Buffer.from(svg)).flatten({ background: 'white' }).png().toBuffer();
  });
  const joined = sharp(await Promise.all(pictures), { join: { animated: true } });
  return joined.tiff({ compression: 'lzw', xres: 4, yres: 4 }).toBuffer();
}

test('a mail and a scan are rearranged, redacted and exported without a trace of the name', async () => {
  const { PDFDocument } = await import('pdf-lib');
  const statement = await PDFDocument.create();
  for (const lines of [['Witness statement', NAME], ['Advertisement'], ['Invoice']]) {
    const sheet = statement.addPage([600, 800]);
    lines.forEach((line, at) => sheet.drawText(line, { x: 60, y: 640 - 160 * at }));
  }
  const attachments = { 'statement.pdf': Buffer.from(await statement.save()) };
  const page = await create('generic');
  await drop(page, {
    'claim.eml': mail({ text: 'Hail broke the window.', attachments }),
    'scan.tiff': await scan(['Police report', NAME], ['Blank form'], ['Receipt']),
  });
  await thumbnail(page, 'claim.eml', 4).waitFor();
  await thumbnail(page, 'scan.tiff', 3).waitFor();

  // The same checks find the name before it is redacted.
  const traces = (pdf: string) => {
    const objects = runOnPdf(pdf, 'qpdf', (path) => ['--qdf', '--object-streams=disable', path, '-']);
    const text = objects.toString('latin1').toLowerCase();
    const forms = [NAME, Buffer.from(NAME).toString('hex')].map((form) => form.toLowerCase());
    return { text: pdfPageTexts(pdf).join().includes(NAME), objects: forms.some((form) => text.includes(form)) };
  };
  const plain = await exported(page);
  expect(traces(plain)).toEqual({ text: true, objects: true });
  expect(await seenOn(plain, 5)).toContain(NAME);

  // No save gets through until the export has been asked for, so that must wait for them.
  let release = () => {};
  const released = new Promise<void>((resolve) => (release = resolve));
  await page.route(`**${pathOf(page)}`, (route) => released.then(() => route.continue()));

  // One page is turned and then redacted; the other is redacted, and then turned and moved.
  await thumbnail(page, 'claim.eml', 2).click();
  await button(page, 'Rotate right').click();
  await redact(page, thumbnail(page, 'claim.eml', 2), [0.57, 0.08, 0.66, 0.4]);
  await redact(page, thumbnail(page, 'scan.tiff', 1), [0.08, 0.35, 0.5, 0.43]);
  await button(page, 'Rotate left').click();
  await thumbnail(page, 'claim.eml', 3).click();
  await thumbnail(page, 'scan.tiff', 2).click({ modifiers: ['Control'] });
  await button(page, 'Delete the pages').click();
  await drag(page, [thumbnail(page, 'scan.tiff', 1), 0.5, 0.5], [thumbnail(page, 'claim.eml', 2), 0.2, 0.5]);
  await thumbnail(page, 'claim.eml', 4).waitFor();
  await drag(page, [thumbnail(page, 'claim.eml', 4), 0.5, 0.5], [thumbnail(page, 'claim.eml', 1), 0.8, 0.5]);
  await card(page, 'claim.eml').getByRole('option', { name: 'Page 3, turned by 270°, 1 mark' }).waitFor();
  expect(await accessibilityFaults(page)).toEqual([]);

  const pdf = await exported(page, release);
  expect(pdfPageSizes(pdf)).toHaveLength(5);
  const texts = pdfPageTexts(pdf);
  expect(texts[0]).toContain('Hail broke the window.');
  expect(texts[1]?.trim()).toBe('Invoice');
  const seen = [await seenOn(pdf, 3, 90), await seenOn(pdf, 4, 270), await seenOn(pdf, 5)];
  expect(seen.map((text) => text.split('\n')[0])).toEqual(['Police report', 'Witness statement', 'Receipt']);
  expect(seen.join()).not.toMatch(/quill|feather/i);
  expect(traces(pdf)).toEqual({ text: false, objects: false });
  expect(runOnPdf(pdf, 'pdfdetach', (path) => ['-list', path]).toString()).toMatch(/^0 embedded/);

  // The marks are pinned to the pages that were seen.
  const [first] = (await stored(page)).elements;
  expect(first).toMatchObject({ metadata: { title: 'claim.eml' } });
  expect(first?.specification).toHaveProperty('pageSequences.0.originalFileId');
});

test('the keyboard moves, splits, merges and marks, and a change made elsewhere is not overwritten', async () => {
  const page = await create('import-output');
  await drop(page, { 'a.pdf': await textPdf('A1', 'A2', 'A3') });
  await thumbnail(page, 'a.pdf', 3).waitFor();
  await drop(page, { 'b.pdf': await textPdf('B1') });
  const order = async () =>
    (await stored(page)).elements.flatMap(({ specification }) =>
      specification.type === 'compositePaged'
        ? specification.pageSequences
            .flatMap(({ name, pageIndices }) => pageIndices?.map((at) => name[0]! + at))
            .join(' ')
        : [],
    );
  await thumbnail(page, 'b.pdf', 1).waitFor();
  await thumbnail(page, 'a.pdf', 2).press('Enter');
  // PDF.js 5.4.624 has one page count for all documents, which is that of the last one opened.
  const drawn = page.locator('dialog [data-state]:not([data-state=waiting])');
  expect(await drawn.getAttribute('data-state')).toBe('drawn');
  await button(page, 'Note').press('Enter');
  await button(page.getByRole('dialog'), 'Add a note').press('Enter');
  await button(page, 'Note 1').press('Shift+ArrowRight');
  await page.getByLabel('Text of note 1').pressSequentially('Look');
  await button(page.getByRole('dialog'), 'Add a note').press('Enter');
  await button(page, 'Note 2').press('Delete');
  expect(await accessibilityFaults(page)).toEqual([]);
  await page.keyboard.press('Escape');
  for (const key of ['Alt+ArrowRight', 'Alt+ArrowRight']) await page.locator('[role=option]:focus').press(key);
  expect(await order()).toEqual(['a0 a2', 'a1 b0']);
  expect((await stored(page)).elements[3]?.specification).toMatchObject({
    pageSequences: [{ annotations: [{ type: 'note', pageIndex: 1, text: 'Look', width: expect.closeTo(125, 0) }] }, {}],
  });

  await thumbnail(page, 'a.pdf', 2).press('Space');
  await thumbnail(page, 'b.pdf', 1).press('Space');
  await button(page, 'Split before this page').press('Enter');
  expect(await order()).toEqual(['a0', 'a2', 'a1 b0']);
  await button(card(page, 'a.pdf (continued)'), 'Merge with the next document').press('Enter');
  expect(await order()).toEqual(['a0', 'a2 a1 b0']);
  await page.keyboard.press('Control+z');
  expect(await order()).toEqual(['a0', 'a2', 'a1 b0']);

  const now = await stored(page);
  const headers = { 'if-match': `"${now.version}"` };
  await client.json('PUT', pathOf(page), { json: { ...now, metadata: { title: 'Renamed' } }, headers });
  await thumbnail(page, 'b.pdf', 1).press('Delete');
  await page.getByRole('alert').getByText('changed elsewhere').waitFor();
  await page.getByRole('heading', { name: 'Renamed' }).waitFor();
  await button(page, 'Dismiss').click();
  expect(await order()).toEqual(['a0', 'a2', 'a1 b0']);

  await page.getByLabel('View').selectOption('originals');
  await card(page, 'a.pdf').getByText('Read-only').waitFor();
  await thumbnail(page, 'a.pdf', 3).press('Delete');
  await page.getByText('Read-only pages').waitFor();
  await page.emulateMedia({ colorScheme: 'dark' });
  await page.setViewportSize({ width: 380, height: 700 });
  expect(await accessibilityFaults(page)).toEqual([]);
  expect(await overflowsSideways(page)).toBe(false);
});

test('tags, metadata and rules follow the type; a locked file asks for its password; a collection is deleted', async () => {
  const page = await create('case', (form) => form.getByLabel('Office').selectOption('South'));
  await button(page, 'Add a note').click();
  await page.getByLabel('Text').fill('Call the <i>glazier</i>');
  await button(page, 'Add').click();
  await card(page, 'Note').getByText('Call the <i>glazier</i>').waitFor();
  await page.getByRole('navigation', { name: 'Contents' }).getByText('Bold & plain').waitFor();

  await button(card(page, 'Note'), 'Details').click();
  await page.getByLabel('Paid').check();
  await page.getByLabel('urgent').check();
  await button(page, 'Fail').click();
  await page.getByRole('dialog').getByText('Out of ink').waitFor();
  expect(await accessibilityFaults(page)).toEqual([]);
  await button(page, 'Check').click();
  await card(page, 'Note').getByText('checked').waitFor();
  expect(await stored(page)).toMatchObject({
    metadata: { office: 'South' },
    elements: [{ tags: ['urgent', 'checked'], metadata: { paid: true } }],
  });

  await drop(page, { 'locked.pdf': lockedPdf(await textPdf('Secret'), 'sesame') });
  await button(page, 'Retry with a password').click();
  await page.getByRole('dialog').getByLabel('Passwords').fill('no\nsesame');
  await page.getByRole('dialog').getByRole('button', { name: 'Retry', exact: true }).click();
  await thumbnail(page, 'locked.pdf', 1).waitFor();

  const path = pathOf(page);
  await page.getByRole('main').getByRole('link', { name: 'Collections' }).click();
  await button(page, 'Delete A case file').click();
  await button(page, 'Delete').click();
  await page.getByRole('link', { name: 'A case file' }).waitFor({ state: 'detached' });
  await expect(client.json('GET', path)).rejects.toMatchObject({ status: 404 });
});
