import type { Delivery } from '../store/jobs/outbox.ts';

/** What came of one try. */
export interface DeliveryOutcome {
  delivered: boolean;
  status?: number;
  error?: string;
  /** The receiver wants no more tries. */
  final?: boolean;
  /** The receiver asks for this many milliseconds of rest. */
  retryAfter?: number;
  /** The message held the job's results themselves. */
  withResults?: boolean;
}

/** Makes one try. A throw counts as a failed one. */
export type Sender = (delivery: Delivery, signal: AbortSignal) => Promise<DeliveryOutcome>;
