export interface Consumer {
  /** Takes no more messages, and resolves when those in hand are done. */
  stop(): Promise<void>;
}

export interface Subscription extends Consumer {
  /** The broker is there, and yet no messages are being taken. */
  readonly stalled: boolean;
}

/**
 * Hands out tickets, one for each queued job. A ticket names the job it was issued for but is good for whichever
 * job's turn it is, so the database alone decides the order, and a surplus ticket does no harm.
 */
export interface WorkQueue {
  /** Resolves once the queue has the ticket. */
  publish(jobId: string): Promise<void>;
  /** Calls `work` for each ticket, for at most `slots` at a time. The ticket is used up when `work` settles. */
  consume(slots: number, work: (jobId: string) => Promise<void>): Consumer;
  /** Tickets that no consumer has taken yet. */
  depth(): Promise<number>;
}
