import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { parse } from 'yaml';
import { ROOT } from '../support/command.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { download } from '../support/rest.ts';

const RENEW = 'RENEW_API=1 npm run jest -- test/compatibility/descriptions';

/** Each file in api/, and where a gateway serves it. */
const DESCRIPTIONS = Object.entries({
  'openapi.yaml': '/openapi.yaml',
  'asyncapi.yaml': '/asyncapi.yaml',
  'jadice-swagger.yaml': '/jadiceServer/swagger.yaml',
  'jadice.wsdl': '/jadiceServer?wsdl',
  'jadice-5.8.wsdl': '/jadiceServer?wsdl=5.8',
  'docgate.wsdl': '/soap?wsdl',
  'docgate-soap11.wsdl': '/soap?wsdl=1.1',
  'callback.wsdl': '/soap?wsdl=callback',
  'callback-soap11.wsdl': '/soap?wsdl=callback-1.1',
});

let gateway: Gateway;
beforeAll(async () => {
  gateway = await startGateway({ DOCGATE_WORKERS: '0', DOCGATE_PUBLIC_URL: 'http://127.0.0.1:8080' });
});
afterAll(() => gateway.stop());

const served = async (path: string) => String(await download(gateway.url + path));

test.each(DESCRIPTIONS)(
  `api/%s is what %s serves. After a change that you meant, run: ${RENEW}`,
  async (name, path) => {
    const file = join(ROOT, 'api', name);
    const text = await served(path);
    if (process.env.RENEW_API) await writeFile(file, text);
    expect(text).toBe(await readFile(file, 'utf8'));
  },
);

test.each(DESCRIPTIONS.filter(([name]) => name.endsWith('.yaml')))('%s says the same in JSON', async (_name, path) => {
  expect(JSON.parse(await served(path.replace('.yaml', '.json')))).toEqual(parse(await served(path)));
});
