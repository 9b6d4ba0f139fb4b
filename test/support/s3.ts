import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { createServer, request, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT } from './command.ts';
import { until } from './until.ts';

export const BUCKET = 'documents';

/** s3rver's fixed account. With all of these set, the SDK asks no other host for anything. */
export const S3_ENV = {
  AWS_ACCESS_KEY_ID: 'S3RVER',
  AWS_SECRET_ACCESS_KEY: 'S3RVER',
  AWS_REGION: 'us-east-1',
  AWS_EC2_METADATA_DISABLED: 'true',
  AWS_PROFILE: '',
};

export interface S3Server {
  url: string;
  requests: IncomingMessage[];
  /** Answers a request in the server's place when it returns true. */
  fault?: (request: IncomingMessage, response: ServerResponse) => boolean;
  stop(): Promise<void>;
}

/** Runs s3rver behind a front that records requests and can play faults. */
export async function startS3(): Promise<S3Server> {
  const folder = await mkdtemp(join(tmpdir(), 'docgate-s3-'));
  const options = ['-d', folder, '-a', '127.0.0.1', '-p', '0', '--silent', '--configure-bucket', BUCKET];
  // s3rver makes its continuation tokens with DES, which OpenSSL 3 keeps in the legacy provider.
  const args = ['--openssl-legacy-provider', `${ROOT}node_modules/s3rver/bin/s3rver.js`, ...options];
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] });
  const exited = once(child, 'exit');
  let output = '';
  child.stdout.on('data', (text) => (output += text));
  const port = await until(() => /listening on \S+:(\d+)/.exec(output)?.[1], 's3rver to listen');

  const front = createServer((incoming, response) => {
    server.requests.push(incoming);
    if (server.fault?.(incoming, response)) return;
    const { method, url: path, headers } = incoming;
    const outgoing = request({ host: '127.0.0.1', port, method, path, headers, agent: false }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode!, answer.headers)),
    );
    incoming.pipe(outgoing).on('error', () => response.destroy());
    response.on('close', () => outgoing.destroy());
  });
  await once(front.listen(0, '127.0.0.1'), 'listening');
  const server: S3Server = {
    url: `http://127.0.0.1:${(front.address() as AddressInfo).port}`,
    requests: [],
    async stop() {
      front.close();
      front.closeAllConnections();
      child.kill();
      await exited;
      await rm(folder, { recursive: true, force: true });
    },
  };
  return server;
}
