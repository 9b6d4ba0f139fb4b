import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { duration } from '../../src/setting-values.ts';
import { readSettings, SETTING_VARIABLES } from '../../src/settings.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { createCluster } from '../support/cluster.ts';
import { ROOT, run } from '../support/command.ts';
import { startCommand } from '../support/gateway.ts';
import { form, NOTE, post } from '../support/rest.ts';
import { until } from '../support/until.ts';

interface Service {
  command: ['serve' | 'worker'];
  environment: Record<string, string>;
  healthcheck: { test: ['CMD', string, ...string[]] };
  stop_grace_period: string;
  ports?: string[];
}

const KEY = 'the-key-that-the-operator-chose';
const withDefaults = readFileSync(`${ROOT}docker-compose.yml`, 'utf8')
  .replace(/\$\{\w+:-([^}]*)\}/g, '$1')
  .replace(/\$\{DOCGATE_ADMIN_KEY:\?[^}]*\}/, KEY);
const { services } = parse(withDefaults, { merge: true }) as { services: Record<string, Service> };
const started = stoppedIn(afterAll);

test.each(['gateway', 'worker'])('the %s has only real settings, and time to drain', (name) => {
  const { environment, stop_grace_period } = services[name]!;
  expect(SETTING_VARIABLES).toEqual(expect.arrayContaining(Object.keys(environment)));
  expect(duration.parse(stop_grace_period)).toBeGreaterThan(readSettings(environment).drainTimeout);
});

test('ports are published on loopback only', () => {
  const hosts = Object.values(services).flatMap(({ ports = [] }) => ports.map((port) => port.split(':')[0]));
  expect(new Set(hosts)).toEqual(new Set(['127.0.0.1']));
});

test('the commands make a cluster that converts, and the health checks tell running from stopped', async () => {
  const cluster = await started(createCluster());

  async function start(name: string, portVariable: string) {
    const { command, environment, healthcheck } = services[name]!;
    const member = await started(startCommand(command[0], { ...environment, ...cluster.env, [portVariable]: '0' }));
    const [, program, ...words] = healthcheck.test;
    const args = words.map((word) => word.replace(`http://127.0.0.1:${environment[portVariable]}`, member.url));
    expect(args).toContain(`${member.url}/readyz`);
    return { member, isHealthy: async () => (await run(program, args)).code === 0 };
  }

  const [gateway, worker] = await Promise.all([
    start('gateway', 'DOCGATE_PORT'),
    start('worker', 'DOCGATE_WORKER_PORT'),
  ]);
  expect((await post(gateway.member, '/v1/convert', form([NOTE]))).status).toBe(401);
  const answer = await post(gateway.member, '/v1/convert', form([NOTE]), { authorization: `Bearer ${KEY}` });
  expect([answer.status, (await answer.text()).slice(0, 4)]).toEqual([200, '%PDF']);
  await worker.member.logged('job finished', { jobId: answer.headers.get('docgate-job-id') });

  for (const { member, isHealthy } of [worker, gateway]) {
    await until(isHealthy);
    expect(await member.terminate()).toBe(0);
    expect(await isHealthy()).toBe(false);
  }
});
