import type { Broker } from '../queue/broker.ts';
import type { Reply } from '../store/job.ts';
import type { Delivery } from '../store/outbox.ts';
import type { Addresses } from '../wire/addresses.ts';
import { presentNotification } from '../wire/job.ts';
import type { Answer } from './sender.ts';

export class ReplySender {
  constructor(
    private readonly broker: Broker | undefined,
    private readonly addresses: Addresses,
  ) {}

  async send({ id, job }: Delivery, { queue, correlationId }: Reply): Promise<Answer> {
    if (!this.broker) return { delivered: false, error: 'This gateway has no broker. Set DOCGATE_AMQP_URL.' };
    await this.broker.publish(queue, Buffer.from(JSON.stringify(presentNotification(job, this.addresses))), {
      messageId: id,
      correlationId,
      contentType: 'application/json',
      headers: { job_id: job.id, state: job.state, JMSType: 'TextMessage' },
    });
    return { delivered: true };
  }
}
