import { once } from 'node:events';
import { request, type IncomingMessage } from 'node:http';
import { connect, type AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { setTimeout as pause } from 'node:timers/promises';
import express, { type RequestHandler } from 'express';
import { limitIdleTime } from '../../src/doors/http/idle.ts';
import { stoppedIn } from '../support/cleanup.ts';

const IDLE = 300;
// More than the kernel's buffers hold.
const LARGE = Buffer.alloc(32 << 20);
const own = stoppedIn(afterEach);

async function serve(handler: RequestHandler) {
  const server = express().use(limitIdleTime(IDLE), handler).listen(0, '127.0.0.1');
  await own(once(server, 'listening').then(() => ({ stop: async () => server.close().closeAllConnections() })));
  return { server, host: '127.0.0.1', port: (server.address() as AddressInfo).port };
}

test('the time that the server takes before and after reading is not held against the client', async () => {
  const { host, port } = await serve(async (incoming, response) => {
    await pause(2 * IDLE);
    const { length } = await text(incoming);
    await pause(2 * IDLE);
    response.end(String(length));
  });
  const [answer] = (await once(request({ host, port, method: 'POST' }).end(LARGE), 'response')) as [IncomingMessage];
  expect(await text(answer)).toBe(String(LARGE.length));
});

test('an upload may take longer than the limit while it moves', async () => {
  const { host, port } = await serve(async (incoming, response) => void response.end(await text(incoming)));
  const upload = request({ host, port, method: 'POST' });
  const answered = once(upload, 'response');
  for (const digit of '0123456789') await pause(IDLE / 5, upload.write(digit));
  upload.end();
  expect(await text((await answered)[0] as IncomingMessage)).toBe('0123456789');
});

test('a reader that takes nothing is dropped', async () => {
  const { server, host, port } = await serve((_incoming, response) => void response.write(LARGE));
  const client = connect(port, host).on('error', () => undefined);
  client.write('GET / HTTP/1.1\r\nHost: localhost\r\n\r\n');
  const [, response] = await once(server, 'request');
  await once(response, 'close');
  expect(response.writableFinished).toBe(false);
  client.destroy();
});
