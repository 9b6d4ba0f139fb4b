import { once } from 'node:events';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { request, type IncomingMessage } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { withNode } from './resident.ts';
import { sized } from './size.ts';

// Relative to bench/dist, where this file runs.
export const CLI = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
// Each converter starts engines of its own, which is most of what a tiny run costs.
export const WORKERS = sized<Record<string, string>>({}, { DOCGATE_WORKERS: '1' });
const BOUNDARY = 'docgate-bench-form';

export interface Upload {
  name: string;
  content: Buffer;
}

export interface Gateway {
  url: string;
  /** The most resident memory that the gateway process has had, in bytes. Converters are not counted. */
  peakMemory(): Promise<number>;
}

async function peakMemory(pid: number | undefined): Promise<number> {
  const status = await readFile(`/proc/${pid}/status`, 'utf8');
  return Number(/^VmHWM:\s+(\d+) kB$/m.exec(status)?.[1]) * 1024;
}

async function announcedUrl(banner: Readable): Promise<string> {
  for await (const line of createInterface(banner)) {
    const url = /REST\s+(\S+)\/v1\/jobs/.exec(line)?.[1];
    if (url) return url;
  }
  throw new Error('The gateway did not start.');
}

/** Runs `work` against a fresh `docgate serve` that has a free port, an empty data directory and only these settings. */
export async function withGateway<T>(
  settings: Record<string, string>,
  work: (gateway: Gateway) => Promise<T>,
  cli = CLI,
): Promise<T> {
  const dataDir = await mkdtemp(join(tmpdir(), 'docgate-bench-'));
  const logs = { DOCGATE_LOG_LEVEL: 'warn', DOCGATE_AUDIT_LOG: join(dataDir, 'audit.log') };
  const all = { DOCGATE_PORT: '0', DOCGATE_DATA_DIR: dataDir, ...logs, ...WORKERS, ...settings };
  try {
    return await withNode([cli, 'serve'], all, async (banner, pid) =>
      work({ url: await announcedUrl(banner), peakMemory: () => peakMemory(pid) }),
    );
  } finally {
    await rm(dataDir, { recursive: true, force: true });
  }
}

/** One `POST /v1/convert`, from the first byte uploaded to the last byte of the result. */
export async function convertOver(
  { url }: Pick<Gateway, 'url'>,
  files: Upload[],
  fields: Record<string, string> = {},
): Promise<Buffer> {
  const headers = { 'content-type': `multipart/form-data; boundary=${BOUNDARY}` };
  const sending = request(`${url}/v1/convert`, { method: 'POST', headers });
  const head = `--${BOUNDARY}\r\nContent-Disposition: form-data; name=`;
  const pieces = [
    ...Object.entries(fields).map(([name, value]) => `${head}"${name}"\r\n\r\n${value}\r\n`),
    ...files.flatMap(({ name, content }) => [`${head}"file"; filename="${name}"\r\n\r\n`, content, '\r\n']),
    `--${BOUNDARY}--\r\n`,
  ];
  sending
    .setHeader(
      'content-length',
      pieces.reduce((sum, piece) => sum + Buffer.byteLength(piece), 0),
    )
    .cork();
  for (const piece of pieces) sending.write(piece);
  sending.end();
  const [response] = (await once(sending, 'response')) as [IncomingMessage];
  const body = Buffer.concat((await response.toArray()) as Buffer[]);
  if (response.statusCode !== 200) throw new Error(`HTTP ${response.statusCode}: ${body.toString()}`);
  return body;
}

// V8 takes some hundred jobs to compile the gateway's part of a job.
const WARM_UP_JOBS = sized(300, 0);

/** As `withGateway`, for one that has been at work for a while. */
export function withWarmGateway<T>(
  settings: Record<string, string>,
  work: (gateway: Gateway) => Promise<T>,
  cli = CLI,
): Promise<T> {
  return withGateway(
    settings,
    async (gateway) => {
      const note = { name: 'note.txt', content: Buffer.from('The parcel arrived on Tuesday.') };
      for (let count = 0; count < WARM_UP_JOBS; count++) await convertOver(gateway, [note]);
      return work(gateway);
    },
    cli,
  );
}
