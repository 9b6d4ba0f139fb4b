import { buffer } from 'node:stream/consumers';
import { DocgateError } from '../errors.ts';
import type { Clients } from '../jobs/index.ts';
import { AddressGoneError, type OutgoingMessage, type SendingBroker } from '../queue/outgoing.ts';
import { signed } from '../queue/signature.ts';
import type { Job, QueueDoorName, Reply } from '../store/jobs/job.ts';
import type { Delivery } from '../store/jobs/outbox.ts';
import { traceHeader } from '../trace.ts';
import type { Addresses } from '../wire/addresses.ts';
import { presentNotification } from '../wire/job.ts';
import type { FileReader } from '../wire/soap/results.ts';
import type { DeliveryOutcome } from './sender.ts';

// Half of what RabbitMQ 4 takes in one message.
const LARGEST_DOCUMENT = 8 * 2 ** 20;
const BROKER_SETTINGS = { amqp: 'DOCGATE_AMQP_URL', jms: 'DOCGATE_STOMP_URL' };

interface ReplyContext {
  brokers: Record<QueueDoorName, SendingBroker | undefined>;
  addresses: Addresses;
  files: FileReader;
  clients: Pick<Clients, 'webhookSecrets' | 'mayReplyTo'>;
}

type Content = Pick<OutgoingMessage, 'body' | 'isJson' | 'contentType' | 'headers'>;

export class ReplySender {
  constructor(private readonly context: ReplyContext) {}

  async send({ id, job }: Delivery, reply: Reply): Promise<DeliveryOutcome> {
    const { door = 'amqp', queue, correlationId, document } = reply;
    const broker = this.context.brokers[door];
    if (!broker) return { delivered: false, error: `This gateway has no broker. Set ${BROKER_SETTINGS[door]}.` };
    const { clients } = this.context;
    const { client } = job;
    const secrets = await clients.webhookSecrets(client);
    if (secrets.length === 0) return { delivered: false, final: true, error: 'The client has been removed.' };
    // The limit may have changed since the request came.
    if (!(await clients.mayReplyTo(client, broker.queuesAt(queue)))) {
      return { delivered: false, final: true, error: `"${queue}" is no longer among the client's reply queues.` };
    }
    const result = document ? await this.#document(job) : undefined;
    const content = result ?? this.#notification(job);
    const headers = { job_id: job.id, state: job.state, ...traceHeader(job), ...content.headers };
    try {
      await broker.reply(queue, signed({ ...content, messageId: id, correlationId, headers }, { client, secrets }));
      return { delivered: true, withResults: result !== undefined };
    } catch (error) {
      if (error instanceof AddressGoneError) return { delivered: false, final: true, error: error.message };
      throw error;
    }
  }

  #notification(job: Job): Content {
    const body = Buffer.from(JSON.stringify(presentNotification(job, this.context.addresses)));
    return { body, contentType: 'application/json', isJson: true };
  }

  /** The job's only result, if it has one that fits a message and has not been deleted. */
  async #document({ results, warnings }: Job): Promise<Content | undefined> {
    const [result, second] = results;
    if (!result || second || result.size > LARGEST_DOCUMENT) return undefined;
    try {
      const body = await buffer(await this.context.files.read(result.fileId));
      const headers = { filename: result.name, ...(warnings.length > 0 && { warnings: warnings.length }) };
      return { body, contentType: result.mediaType, headers };
    } catch (error) {
      if (error instanceof DocgateError && error.code === 'NOT_FOUND') return undefined;
      throw error;
    }
  }
}
