import { setTimeout as pause } from 'node:timers/promises';
import { connect, type ConfirmChannel } from 'amqplib';
import { createLogger } from '../../src/logging.ts';
import { Link } from '../../src/queue/stomp/link.ts';
import { StompSubscription, type Delivered } from '../../src/queue/stomp/subscription.ts';
import { document, envelope } from '../soap/client.ts';
import { form, type JobView } from '../support/rest.ts';
import type { Random } from './random.ts';
import type { Stage } from './stage.ts';

const DOORS = ['rest', 'soap', 'amqp', 'jms'] as const;
const REQUESTS = 'docgate.requests';
const REPLIES = 'chaos.replies';
const RETRY_PAUSE = 250;
const ANSWER_TIMEOUT = 30_000;

/** What a client wants converted, and what the door told it. */
export interface Request {
  /** Its idempotency key or message id, and the job's reference. */
  key: string;
  door: (typeof DOORS)[number];
  text: string;
  priority: string;
  /** Sent once more after it was accepted, as by a client that missed the answer. */
  repeated: boolean;
  accepted: boolean;
  sends: number;
  jobIds: Set<string>;
}

export function makeRequests(count: number, random: Random): Request[] {
  return Array.from({ length: count }, (_, number) => {
    const key = `request-${number}`;
    const lines = Array.from({ length: random.between(1, 80) }, () => `${key} owes ${random.between(0, 1e9)}`);
    return {
      key,
      door: DOORS[number % DOORS.length]!,
      text: lines.join('\n'),
      priority: random.between(0, 10) === 0 ? 'high' : 'normal',
      repeated: random.between(0, 5) === 0,
      accepted: false,
      sends: 0,
      jobIds: new Set(),
    };
  });
}

/** Clients as the manual asks for: they repeat a request under its key until a door accepts it. */
export class Clients {
  /** Notifications from the reply queues. */
  readonly replies: JobView[] = [];
  /** Answers that were neither an acceptance nor "try again". */
  readonly wrongAnswers: string[] = [];
  #channel: ConfirmChannel | undefined;
  #disconnect: (() => Promise<void>) | undefined;
  #stopped = false;
  readonly #connecting: Promise<void>;
  readonly #activeMq: Link;
  readonly #jmsReplies: StompSubscription;

  constructor(private readonly stage: Stage) {
    this.#connecting = this.#stayConnected();
    const [addresses, log] = [[new URL(stage.activeMq.url)], createLogger('silent')];
    const takeReply = ({ frame, acknowledge }: Delivered) => {
      this.#noteReply(`${frame.headers['correlation-id']} at jms`, frame.body);
      return acknowledge();
    };
    this.#activeMq = new Link(addresses, log);
    this.#jmsReplies = new StompSubscription(
      addresses,
      { destination: `/queue/${REPLIES}`, prefetch: 8 },
      takeReply,
      log,
    );
  }

  async send(request: Request): Promise<void> {
    await this.#insist(request);
    if (request.repeated) await this.#insist(request);
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    await this.#disconnect?.();
    await Promise.all([this.#connecting, this.#activeMq.close(), this.#jmsReplies.stop()]);
  }

  async #insist(request: Request): Promise<void> {
    while (!this.#stopped) {
      request.sends++;
      if (await this[request.door](request).catch(() => false)) {
        request.accepted = true;
        return;
      }
      await pause(RETRY_PAUSE);
    }
  }

  private async rest(request: Request): Promise<boolean> {
    const { key, text, priority } = request;
    const fields = { reference: key, priority, callbackUrl: this.stage.receiver.url };
    const body = form([{ name: 'note.txt', content: text }], fields);
    const response = await this.#post(request, '/v1/jobs', body, { 'idempotency-key': key });
    const answer = await response.text();
    if (response.status === 503) return false;
    return this.#note(request, response.ok ? (JSON.parse(answer) as JobView).id : undefined, answer);
  }

  private async soap(request: Request): Promise<boolean> {
    const { key, text, priority } = request;
    const fields = `${document('note.txt', Buffer.from(text))}<callback><url>${this.stage.receiver.url}</url>
      <format>json</format></callback><reference>${key}</reference><priority>${priority}</priority>
      <idempotencyKey>${key}</idempotencyKey>`;
    const response = await this.#post(request, '/soap', envelope('submit', fields), { 'content-type': 'text/xml' });
    const answer = await response.text();
    if (answer.includes('>BUSY<')) return false;
    return this.#note(request, /<(?:\w+:)?id>([^<]+)/.exec(answer)?.[1], answer);
  }

  private amqp({ key, text, priority }: Request): Promise<boolean> {
    const headers = { filename: 'note.txt', reference: key, priority, callback_url: this.stage.receiver.url };
    const options = { persistent: true, messageId: key, replyTo: REPLIES, headers };
    return new Promise((resolve) => {
      if (!this.#channel) return resolve(false);
      this.#channel.sendToQueue(REQUESTS, Buffer.from(text), options, (error) => resolve(!error));
    });
  }

  private async jms({ key, text, priority }: Request): Promise<boolean> {
    const options = { filename: 'note.txt', reference: key, callback_url: this.stage.receiver.url };
    // In a frame that is sent, `priority` is JMSPriority and no property, so an urgent request goes as JSON.
    const inputs = [{ name: 'note.txt', contentBase64: Buffer.from(text).toString('base64') }];
    const request = { reference: key, priority, inputs, callback: { url: options.callback_url } };
    const isUrgent = priority === 'high';
    await this.#activeMq.session.send({
      destination: `/queue/${REQUESTS}`,
      headers: { persistent: 'true', message_id: key, 'reply-to': `/queue/${REPLIES}`, ...(!isUrgent && options) },
      body: isUrgent ? JSON.stringify(request) : text,
      skipContentLengthHeader: isUrgent,
    });
    return true;
  }

  #noteReply(request: string, body: Buffer): void {
    const { data } = JSON.parse(body.toString()) as { data?: JobView };
    if (data) this.replies.push(data);
    else this.wrongAnswers.push(`${request}: ${body.toString()}`);
  }

  /** Each try goes to the other gateway. */
  #post({ key, sends }: Request, path: string, body: FormData | string, headers: Record<string, string>) {
    const { url } = this.stage.clientLinks[(Number(key.at(-1)) + sends) % 2]!;
    return fetch(new URL(path, url), { method: 'POST', body, headers, signal: AbortSignal.timeout(ANSWER_TIMEOUT) });
  }

  #note(request: Request, jobId: string | undefined, answer: string): boolean {
    if (jobId) request.jobIds.add(jobId);
    else this.wrongAnswers.push(`${request.key} at ${request.door}: ${answer}`);
    return jobId !== undefined;
  }

  async #stayConnected(): Promise<void> {
    while (!this.#stopped) {
      // The broker is down, and the next try follows.
      await this.#listen().catch(() => undefined);
      this.#channel = undefined;
      await this.#disconnect?.();
      await pause(RETRY_PAUSE);
    }
  }

  async #listen(): Promise<void> {
    const connection = (await connect(this.stage.broker.url, { noDelay: true })).on('error', () => {});
    this.#disconnect = () => connection.close().catch(() => undefined);
    const channel = (await connection.createConfirmChannel()).on('error', () => {});
    const closed = new Promise((resolve) => channel.once('close', resolve));
    await channel.checkQueue(REQUESTS);
    await channel.assertQueue(REPLIES, { durable: true, arguments: { 'x-queue-type': 'quorum' } });
    await channel.consume(REPLIES, (message) => {
      if (!message) return;
      this.#noteReply(`${message.properties.correlationId} at amqp`, message.content);
      channel.ack(message);
    });
    this.#channel = channel;
    if (!this.#stopped) await closed;
  }
}
