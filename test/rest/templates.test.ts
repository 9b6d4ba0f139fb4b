import { stoppedIn } from '../support/cleanup.ts';
import { createCluster } from '../support/cluster.ts';
import { UNKNOWN_BYTES } from '../support/documents.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { ended, form, NOTE, post, submit } from '../support/rest.ts';

const started = stoppedIn(afterAll);
let one: Gateway;
let other: Gateway;

beforeAll(async () => {
  const { env } = await started(createCluster());
  const start = (workers: string) => started(startGateway({ ...env, DOCGATE_WORKERS: workers }));
  [one, other] = await Promise.all([start('1'), start('0')]);
});

const yaml = (...steps: string[]) => `name: Own\nsteps:\n${steps.map((step) => `  - step: ${step}\n`).join('')}`;
const call = (method: string, id: string, body?: string, type = 'application/yaml') =>
  fetch(`${one.url}/v1/templates/${id}`, { method, body, headers: { 'content-type': type } });

test('a stored template holds on every gateway, and an accepted job keeps its version', async () => {
  expect((await call('PUT', 'own', yaml('render', 'merge'))).status).toBe(201);
  const early = await submit(other, form([NOTE], { template: 'own', open: 'true' }));
  expect((await call('PUT', 'own', yaml('render', 'merge', 'contents'))).status).toBe(200);
  const late = await submit(other, form([NOTE], { template: 'own' }));
  await post(other, `/v1/jobs/${early.id}/complete`);

  const step = (name: string) => ({ step: name, outcome: 'completed', milliseconds: expect.any(Number) });
  expect(await ended(other, early.id)).toMatchObject({ steps: ['render', 'merge'].map(step) });
  expect(await ended(other, late.id)).toMatchObject({ steps: ['render', 'merge', 'contents'].map(step) });
});

test('a failed job shows the step that failed', async () => {
  const { id } = await submit(other, form([{ name: 'plan.dwg', content: UNKNOWN_BYTES }]));
  const { steps } = (await ended(other, id)) as unknown as { steps: object[] };
  expect(steps.at(-1)).toMatchObject({ step: 'render', outcome: 'failed' });
});

test('a faulty template is refused with its line, and nothing is stored', async () => {
  const answer = await call('PUT', 'faulty', yaml('render', 'marge'));
  expect(await answer.json()).toMatchObject({
    status: 400,
    faults: [{ line: 4, message: expect.stringContaining('merge') }],
  });
  expect((await call('PUT', 'faulty?check=true', yaml('render'))).status).toBe(200);
  expect((await call('GET', 'faulty')).status).toBe(404);
});

test('a built-in template can be disabled, and comes back when the change is dropped', async () => {
  const refusal = async () =>
    ((await (await post(other, '/v1/jobs', form([NOTE], { template: 'mail2pdf' }))).json()) as { code?: string }).code;
  expect((await call('PATCH', 'mail2pdf', '{"enabled": false}', 'application/json')).status).toBe(200);
  expect(await refusal()).toBe('UNKNOWN_TEMPLATE');
  expect((await call('DELETE', 'mail2pdf')).status).toBe(204);
  expect(await refusal()).toBeUndefined();
  expect((await call('DELETE', 'mail2pdf')).status).toBe(409);
});

test('a repeat under an idempotency key finds its job although the template is disabled, or gone', async () => {
  await call('PUT', 'seasonal', yaml('render', 'merge'));
  const send = (key: string) =>
    post(one, '/v1/jobs', form([NOTE], { template: 'seasonal' }), { 'idempotency-key': key });
  const { id } = (await (await send('first')).json()) as { id: string };

  expect((await call('PATCH', 'seasonal', '{"enabled": false}', 'application/json')).status).toBe(200);
  expect(await (await send('first')).json()).toMatchObject({ id });
  expect(await (await send('second')).json()).toMatchObject({ code: 'UNKNOWN_TEMPLATE' });
  expect((await call('DELETE', 'seasonal')).status).toBe(204);
  expect(await (await send('first')).json()).toMatchObject({ id });
});
