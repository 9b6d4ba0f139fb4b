import { once } from 'node:events';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { createServer, request as httpRequest, type IncomingMessage, type RequestListener } from 'node:http';
import { createServer as createSecureServer, type ServerOptions } from 'node:https';
import { connect, type AddressInfo, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { run } from '../support/command.ts';

/** Two authorities, `ca` and `other`, and from `ca` the certificates `server`, `proxy` and `client`. */
export async function makeCertificates() {
  const folder = await mkdtemp(join(tmpdir(), 'docgate-test-'));
  const cert = (name: string) => join(folder, `${name}.pem`);
  const key = (name: string) => join(folder, `${name}.key`);
  async function make(name: string, ...more: string[]) {
    const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -subj /CN=${name}`;
    const { code, stderr } = await run('openssl', [
      ...request.split(' '),
      '-out',
      cert(name),
      '-keyout',
      key(name),
      ...more,
    ]);
    if (code !== 0) throw new Error(stderr);
  }
  const signed = ['-CA', cert('ca'), '-CAkey', key('ca'), '-addext', 'basicConstraints=CA:FALSE'];
  await make('ca');
  await make('other', '-addext', 'subjectAltName=IP:127.0.0.1');
  await make('server', ...signed, '-addext', 'subjectAltName=DNS:dms.test,IP:127.0.0.1');
  await make('proxy', ...signed, '-addext', 'subjectAltName=IP:127.0.0.1');
  await make('client', ...signed);
  return {
    cert,
    key,
    /** For a server that shows this certificate, and asks for the client's. */
    serverOptions: async (name: string): Promise<ServerOptions> => ({
      cert: await readFile(cert(name)),
      key: await readFile(key(name)),
      ca: await readFile(cert('ca')),
      requestCert: true,
      rejectUnauthorized: false,
    }),
    stop: () => rm(folder, { recursive: true }),
  };
}

/** A server on loopback that notes its requests. */
export async function startHost(
  tls?: ServerOptions,
  listener: RequestListener = (_request, response) => void response.end('hello'),
) {
  const server = tls ? createSecureServer(tls, listener) : createServer(listener);
  const requests: IncomingMessage[] = [];
  const sockets: Socket[] = [];
  server.on('request', (request: IncomingMessage) => requests.push(request));
  server.on('connection', (socket: Socket) => sockets.push(socket));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  async function stop() {
    server.close();
    for (const socket of sockets) socket.destroy();
  }
  return { url: `${tls ? 'https' : 'http'}://127.0.0.1:${port}`, port, server, requests, sockets, stop };
}

/** A proxy that forwards to `port` on loopback, whatever host it is asked for. It answers CONNECT with `status`. */
export async function startHttpProxy(
  port: number,
  { tls, status = 200 }: { tls?: ServerOptions; status?: number } = {},
) {
  const proxy = await startHost(tls, (request, response) => {
    const { 'proxy-authorization': _ours, ...headers } = request.headers;
    const path = request.url!.replace(/^http:\/\/[^/]*/, '');
    const onward = httpRequest({ host: '127.0.0.1', port, method: request.method, path, headers, agent: false });
    onward.on('response', (answer) => answer.pipe(response.writeHead(answer.statusCode!, answer.headers)));
    request.pipe(onward).on('error', () => response.destroy());
  });
  proxy.server.on('connect', (request: IncomingMessage, socket: Socket) => {
    proxy.requests.push(request);
    socket.on('error', () => socket.destroy()).write(`HTTP/1.1 ${status} Whatever\r\n\r\n`);
    if (status !== 200) return void socket.end();
    const onward = connect(port, '127.0.0.1').on('error', () => socket.destroy());
    socket
      .on('close', () => onward.destroy())
      .pipe(onward)
      .pipe(socket);
  });
  return proxy;
}
