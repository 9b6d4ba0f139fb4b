import type { Delivery, Target } from '../jobs/index.ts';

export interface DeliveryView extends Pick<Delivery, 'id' | 'state'> {
  type: string;
  kind: Target['kind'];
  url?: string;
  queue?: string;
  attempts: { at: string; delivered: boolean; status?: number; error?: string }[];
  nextAttemptAt: string | null;
}

/** Receivers take their secrets as a user and password, or as a token in the query. */
function withoutCredentials(address: string): string {
  const { origin, pathname, search } = new URL(address);
  return origin + pathname + search.replace(/([?&])([^=&]*=)?[^&]*/g, '$1$2***');
}

export function presentDelivery({ id, job, target, state, attempts, dueAt }: Delivery): DeliveryView {
  return {
    id,
    type: `job.${job.state}`,
    kind: target.kind,
    ...(target.kind === 'reply' ? { queue: target.queue } : { url: withoutCredentials(target.url) }),
    state,
    attempts: attempts.map((attempt) => ({ ...attempt, at: new Date(attempt.at).toISOString() })),
    nextAttemptAt: state === 'pending' ? new Date(Math.max(dueAt, Date.now())).toISOString() : null,
  };
}
