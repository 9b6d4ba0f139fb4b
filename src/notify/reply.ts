import { buffer } from 'node:stream/consumers';
import { DocgateError } from '../errors.ts';
import type { Broker } from '../queue/broker.ts';
import type { Job, Reply } from '../store/jobs/job.ts';
import type { Delivery } from '../store/jobs/outbox.ts';
import type { Addresses } from '../wire/addresses.ts';
import { presentNotification } from '../wire/job.ts';
import type { FileReader } from '../wire/soap/results.ts';
import type { DeliveryOutcome } from './sender.ts';

// Half of what RabbitMQ 4 takes in one message.
const LARGEST_DOCUMENT = 8 * 2 ** 20;

interface ReplyContext {
  broker: Broker | undefined;
  addresses: Addresses;
  files: FileReader;
}

interface Content {
  body: Buffer;
  contentType: string;
  headers: Record<string, unknown>;
}

export class ReplySender {
  constructor(private readonly context: ReplyContext) {}

  async send({ id, job }: Delivery, { queue, correlationId, document }: Reply): Promise<DeliveryOutcome> {
    const { broker } = this.context;
    if (!broker) return { delivered: false, error: 'This gateway has no broker. Set DOCGATE_AMQP_URL.' };
    const { body, contentType, headers } = (document && (await this.#document(job))) || this.#notification(job);
    await broker.publish(queue, body, {
      messageId: id,
      correlationId,
      contentType,
      headers: { job_id: job.id, state: job.state, ...headers },
    });
    return { delivered: true };
  }

  #notification(job: Job): Content {
    const body = Buffer.from(JSON.stringify(presentNotification(job, this.context.addresses)));
    return { body, contentType: 'application/json', headers: { JMSType: 'TextMessage' } };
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
