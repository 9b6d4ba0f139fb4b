import { createHmac } from 'node:crypto';
import { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import type { Clients } from '../jobs/index.ts';
import type { Outbound } from '../outbound/outbound.ts';
import type { Callback, SoapReply } from '../store/jobs/job.ts';
import type { Delivery } from '../store/jobs/outbox.ts';
import { MissingKeyError } from '../store/keys/keyring.ts';
import { isTargetSealed } from '../store/keys/sealed-values.ts';
import { traceHeader } from '../trace.ts';
import type { Addresses } from '../wire/addresses.ts';
import { presentNotification } from '../wire/job.ts';
import { SOAP_VERSIONS } from '../wire/soap/envelope.ts';
import { textMessage, type Message } from '../wire/soap/message.ts';
import type { FileReader } from '../wire/soap/results.ts';
import { parseRetryAfter } from './schedule.ts';
import type { DeliveryOutcome } from './sender.ts';
import { convertResponse, jobFinished, type Outgoing } from './soap.ts';

/** For a receiver that neither reads nor answers. A large body may take as long as it keeps moving. */
const IDLE_TIMEOUT = 15_000;
const LONGEST_ANSWER = 64 * 1024;
const GONE = 410;

export interface CallbackContext {
  outbound: Outbound;
  addresses: Addresses;
  files: FileReader;
  clients: Pick<Clients, 'webhookSecrets'>;
}

/** The headers of the Standard Webhooks specification. They precede the body, so it is read once just for them. */
async function signatureHeaders(
  id: string,
  message: Message,
  secrets: Buffer[],
  stopping: AbortSignal,
): Promise<Record<string, string>> {
  const timestamp = String(Math.floor(Date.now() / 1000));
  const hmacs = secrets.map((secret) => createHmac('sha256', secret).update(`${id}.${timestamp}.`));
  for await (const chunk of message.read()) {
    stopping.throwIfAborted();
    for (const hmac of hmacs) hmac.update(chunk);
  }
  const signatures = hmacs.map((hmac) => `v1,${hmac.digest('base64')}`);
  return { 'webhook-id': id, 'webhook-timestamp': timestamp, 'webhook-signature': signatures.join(' ') };
}

/** Only the status counts. A short answer is read so that its connection can be used again. */
function discard(body: Readable): void {
  let size = 0;
  body.on('error', () => undefined);
  body.on('data', (chunk: Buffer) => {
    size += chunk.length;
    if (size > LONGEST_ANSWER) body.destroy();
  });
}

async function* watched(message: Message, idle: NodeJS.Timeout): AsyncGenerator<Buffer | string> {
  for await (const chunk of message.read()) {
    idle.refresh();
    yield chunk;
  }
}

/** Delivers over HTTP: callbacks in JSON or SOAP, and responses to a WS-Addressing `ReplyTo`. */
export class CallbackSender {
  constructor(private readonly context: CallbackContext) {}

  async send(delivery: Delivery, target: Callback | SoapReply, stopping: AbortSignal): Promise<DeliveryOutcome> {
    if (isTargetSealed(target)) throw new MissingKeyError("The callback's URL or headers");
    const secrets = await this.context.clients.webhookSecrets(delivery.job.client);
    if (secrets.length === 0) return { delivered: false, final: true, error: 'The client has been removed.' };
    const message = await this.#messageFor(delivery, target);
    const headers = {
      ...traceHeader(delivery.job),
      ...(target.kind === 'callback' && target.headers),
      'content-type': message.contentType,
      'content-length': String(message.length),
      ...message.headers,
      ...(await signatureHeaders(delivery.id, message, secrets, stopping)),
    };
    const method = target.kind === 'callback' ? target.method : 'POST';
    const limit = new AbortController();
    const { signal } = limit;
    const abort = (): void => limit.abort();
    const idle = setTimeout(abort, IDLE_TIMEOUT).unref();
    const body = Readable.from(watched(message, idle), { objectMode: false });
    stopping.addEventListener('abort', abort);
    try {
      const answer = await this.context.outbound.request({ url: target.url, method, headers, body, signal });
      const { status } = answer;
      const delivered = status >= 200 && status < 300;
      // A one-way receiver may say yes before it has read all.
      if (delivered && !body.readableEnded) await finished(body, { signal });
      if (!body.readableEnded) answer.body.destroy();
      discard(answer.body.once('close', () => clearTimeout(idle)));
      const retryAfter = parseRetryAfter(answer.headers['retry-after']);
      return { delivered, status, final: status === GONE, retryAfter, withResults: message.withResults };
    } catch (error) {
      if (!signal.aborted || stopping.aborted) throw error;
      return { delivered: false, error: `No answer within ${IDLE_TIMEOUT / 1000} s.` };
    } finally {
      body.destroy();
      stopping.removeEventListener('abort', abort);
    }
  }

  async #messageFor(delivery: Delivery, target: Callback | SoapReply): Promise<Outgoing> {
    const { addresses, files } = this.context;
    const { job } = delivery;
    if (target.kind === 'soapReply') return convertResponse(delivery, target, addresses, files);
    if (target.format !== 'json') return jobFinished(job, SOAP_VERSIONS[target.format], target.key, addresses);
    return textMessage('application/json', JSON.stringify(presentNotification(job, addresses, target.key)));
  }
}
