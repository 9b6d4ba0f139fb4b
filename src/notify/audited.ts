import type { AuditEntry, AuditTrail } from '../audit-trail.ts';
import { UnavailableError } from '../errors.ts';
import type { Delivery } from '../store/jobs/outbox.ts';
import { aboutJob } from '../trace.ts';
import type { Sender } from './sender.ts';

function asksForResults({ job, target }: Delivery): boolean {
  if (job.state !== 'succeeded') return false;
  return target.kind === 'soapReply' || (target.kind === 'reply' && target.document === true);
}

function entryFor({ id, job, target, receiver }: Delivery, outcome: AuditEntry['outcome']): AuditEntry {
  return {
    action: 'download',
    outcome,
    client: job.client,
    door: target.kind === 'reply' ? (target.door ?? 'amqp') : 'soap',
    operation: 'reply',
    ...aboutJob(job),
    fileIds: job.results.map(({ fileId }) => fileId),
    owner: job.client,
    deliveryId: id,
    receiver,
  };
}

/** Records results that leave in a reply as downloads. A failed try counts too: its receiver may have read them. */
export function audited(send: Sender, audit: AuditTrail): Sender {
  return async (delivery, signal) => {
    if (!asksForResults(delivery)) return send(delivery, signal);
    try {
      const outcome = await send(delivery, signal);
      if (!outcome.delivered) audit.record(entryFor(delivery, 'failed'));
      else if (outcome.withResults) audit.record(entryFor(delivery, 'ok'));
      return outcome;
    } catch (error) {
      if (!(error instanceof UnavailableError)) audit.record(entryFor(delivery, 'failed'));
      throw error;
    }
  };
}
