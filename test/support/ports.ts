import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';

/** Below the range that the kernel gives to clients, so that none takes the port while its server is down. */
export async function sparePort(): Promise<number> {
  const port = randomInt(10_000, 20_000);
  const probe = createServer().listen(port, '127.0.0.1');
  try {
    await once(probe, 'listening');
  } catch {
    return sparePort();
  }
  await once(probe.close(), 'close');
  return port;
}
