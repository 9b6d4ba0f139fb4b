import { once } from 'node:events';
import type { AddressInfo, Server } from 'node:net';
import { DocgateError, messageOf } from '../../errors.ts';

/** Gives the host and port at which the server is reached from this machine. */
export async function listen(server: Server, host: string, port: number, portSetting: string): Promise<string> {
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const message = `Cannot listen on ${host}:${port} (${messageOf(error)}). Change DOCGATE_HOST or ${portSetting}.`;
    throw new DocgateError('CONFLICT', message);
  }
  const name = ['0.0.0.0', '::'].includes(host) ? '127.0.0.1' : host.includes(':') ? `[${host}]` : host;
  return `${name}:${(server.address() as AddressInfo).port}`;
}
