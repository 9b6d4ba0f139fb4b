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
  return `${hostToCall(host)}:${(server.address() as AddressInfo).port}`;
}

/** How a program on this machine writes the host in a URL. */
function hostToCall(host: string): string {
  if (['0.0.0.0', '::'].includes(host)) return '127.0.0.1';
  return host.includes(':') ? `[${host}]` : host;
}
