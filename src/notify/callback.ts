import { createHmac } from 'node:crypto';
import type { Readable } from 'node:stream';
import type { Outbound } from '../outbound.ts';
import type { Callback } from '../store/job.ts';
import type { Delivery } from '../store/outbox.ts';
import type { Addresses } from '../wire/addresses.ts';
import { presentNotification } from '../wire/job.ts';
import { parseRetryAfter } from './schedule.ts';
import type { Answer } from './sender.ts';

const ANSWER_TIMEOUT = 15_000;
const LONGEST_ANSWER = 64 * 1024;
const GONE = 410;

/** The headers of the Standard Webhooks specification. */
function signatureHeaders(id: string, body: Buffer, secret: Buffer): Record<string, string> {
  const timestamp = String(Math.floor(Date.now() / 1000));
  const signature = createHmac('sha256', secret).update(`${id}.${timestamp}.`).update(body).digest('base64');
  return { 'webhook-id': id, 'webhook-timestamp': timestamp, 'webhook-signature': `v1,${signature}` };
}

/** Only the status counts. A short answer is read so that its connection can be used again. */
function discard(body: Readable): void {
  let size = 0;
  body.on('error', () => undefined);
  body.on('data', (chunk: Buffer) => (size += chunk.length) > LONGEST_ANSWER && body.destroy());
}

export class CallbackSender {
  constructor(
    private readonly outbound: Outbound,
    private readonly addresses: Addresses,
    private readonly secret: Buffer,
  ) {}

  async send({ id, job }: Delivery, { url, method, key }: Callback, stopping: AbortSignal): Promise<Answer> {
    const body = Buffer.from(JSON.stringify(presentNotification(job, this.addresses, key)));
    const headers = { 'content-type': 'application/json', ...signatureHeaders(id, body, this.secret) };
    const limit = new AbortController();
    const abort = (): void => limit.abort();
    const timer = setTimeout(abort, ANSWER_TIMEOUT).unref();
    stopping.addEventListener('abort', abort);
    try {
      const answer = await this.outbound.request({ url, method, headers, body, signal: limit.signal });
      discard(answer.body.once('close', () => clearTimeout(timer)));
      const { status } = answer;
      const retryAfter = parseRetryAfter(answer.headers['retry-after']);
      return { delivered: status >= 200 && status < 300, status, final: status === GONE, retryAfter };
    } catch (error) {
      if (!limit.signal.aborted || stopping.aborted) throw error;
      return { delivered: false, error: `No answer within ${ANSWER_TIMEOUT / 1000} s.` };
    } finally {
      stopping.removeEventListener('abort', abort);
    }
  }
}
