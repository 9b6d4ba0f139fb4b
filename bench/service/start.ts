import { setTimeout as sleep } from 'node:timers/promises';
import { duration, median, type Row } from '../compare.ts';
import { convertOver, withGateway } from '../gateway.ts';
import { sized } from '../size.ts';
import { call } from './client.ts';
import { megabytes, under } from './limit.ts';
import { children, residentBytes } from './processes.ts';
import { checkTiny, TINY } from './tiny.ts';

const STARTS = sized(3, 1);
// Long enough for what the gateway loads after it has said that it is ready.
const SETTLE_MS = sized(500, 0);

interface Start {
  readyMs: number;
  idleBytes: number;
}

/** On an empty data directory, so that making the database is part of it. */
function startOnce(): Promise<Start> {
  const start = performance.now();
  return withGateway({}, async (gateway) => {
    await call(`${gateway.url}/readyz`);
    const readyMs = performance.now() - start;
    await checkTiny(await convertOver(gateway, [TINY]));
    await sleep(SETTLE_MS);
    const [pid, ...others] = children(process.pid);
    if (pid === undefined || others.length > 0) throw new Error('The gateway should be the only child process.');
    return { readyMs, idleBytes: residentBytes(pid) };
  });
}

export async function run(): Promise<Row[]> {
  const starts: Start[] = [];
  while (starts.length < STARTS) starts.push(await startOnce());
  return [
    under('Ready to serve after start', median(starts.map(({ readyMs }) => readyMs)), 1500, duration),
    under('Memory of an idle gateway process', median(starts.map(({ idleBytes }) => idleBytes)), 150e6, megabytes),
  ];
}
