import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import express, { type Response } from 'express';
import { EventStream } from '../../src/doors/rest/event-stream.ts';

/** Sends all events in one go, so that the reader cannot keep up, and gives what it gets. */
async function flood(jobIdOf: (index: number) => string): Promise<string> {
  const app = express().get('/', (_request, response: Response) => {
    const stream = new EventStream(response);
    for (let index = 0; index <= 100_000; index++) {
      stream.send({ type: 'progress', jobId: jobIdOf(index), state: 'running', percent: index / 1000 });
    }
    stream.close();
  });
  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  try {
    return await (await fetch(`http://127.0.0.1:${(server.address() as AddressInfo).port}`)).text();
  } finally {
    server.close().closeAllConnections();
  }
}

test('a reader that is behind gets the newest event of a job instead of all', async () => {
  const text = await flood(() => 'one');
  expect(text.length).toBeLessThan(200_000);
  expect(text).toMatch(/"percent":100}\n\n$/);
});

test('a reader that is too many jobs behind is cut off', async () => {
  await expect(flood(String)).rejects.toThrow(/terminated|fetch failed/);
});
