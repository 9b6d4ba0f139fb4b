import { DocgateClient } from '../../src/client/client.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { mail } from '../support/documents.ts';
import { startGateway } from '../support/gateway.ts';
import { forgetLayouts } from '../support/old-marks.ts';
import { useBrowser } from './browser.ts';

const open = useBrowser();
const keep = stoppedIn(afterAll);

test('an export that stops for old marks goes on with one click', async () => {
  const gateway = await keep(startGateway());
  const client = new DocgateClient(gateway.url);
  const { fileId } = await client.upload({ name: 'claim.eml', content: mail({}) });
  const annotations = [{ type: 'redaction' as const, pageIndex: 0, x: 120, y: 55, width: 220, height: 16 }];
  const specification = { type: 'compositePaged' as const, pageSequences: [{ contentURI: fileId, annotations }] };
  const { id } = await client.createCollection({ typeId: 'generic', elements: [{ specification }] });
  await forgetLayouts(gateway, [id]);
  await gateway.restart();

  const page = await open(`${gateway.url}/#/collections/${id}`);
  await page.getByRole('listbox', { name: 'Pages of claim.eml' }).waitFor();
  await page.getByRole('button', { name: 'Export', exact: true }).click();
  await page.getByRole('button', { name: 'Start the export' }).click();
  await page.getByText('The pages of the element "claim.eml" may have changed').waitFor();
  await page.getByRole('button', { name: 'Confirm the marks and export' }).click();
  expect(await page.getByText('Ready:').textContent()).toContain('2 pages');
});
