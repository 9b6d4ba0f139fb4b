import type { Delivery, Target } from '../jobs/index.ts';
import { withoutCredentials } from './secrets.ts';

export interface DeliveryView extends Pick<Delivery, 'id' | 'state'> {
  type: string;
  kind: Target['kind'];
  url?: string;
  queue?: string;
  attempts: { at: string; delivered: boolean; status?: number; error?: string }[];
  nextAttemptAt: string | null;
}

export function presentDelivery({ id, job, target, state, attempts, dueAt }: Delivery): DeliveryView {
  return {
    id,
    type: `job.${job.state}`,
    kind: target.kind,
    ...(target.kind === 'reply' ? { queue: target.queue } : { url: withoutCredentials(new URL(target.url).href) }),
    state,
    attempts: attempts.map((attempt) => ({ ...attempt, at: new Date(attempt.at).toISOString() })),
    nextAttemptAt: state === 'pending' ? new Date(Math.max(dueAt, Date.now())).toISOString() : null,
  };
}
