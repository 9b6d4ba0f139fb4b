import type { Logger } from '../logging.ts';
import { hasEnded, type JobState } from './job.ts';

export interface JobEvent {
  type: 'state' | 'progress' | 'removed';
  jobId: string;
  client: string;
  state: JobState;
  percent: number;
}

type Listener = (event: JobEvent) => void;
const EVERY_JOB = '*';
const OWN = 'own';

/** Tells listeners that a job has changed. Events only save waiting: the database stays the truth. */
export class JobEvents {
  readonly #listeners = new Map<string, Set<Listener>>();

  readonly #notifiers = new Set<() => void>();

  constructor(private readonly log: Logger) {}

  /** Like every `on`, returns the function that ends the subscription. */
  onJob(jobId: string, listener: Listener): () => void {
    return this.#on(`job ${jobId}`, listener);
  }

  #on(key: string, listener: Listener): () => void {
    const listeners = this.#listeners.get(key) ?? new Set();
    this.#listeners.set(key, listeners.add(listener));
    return () => {
      if (listeners.delete(listener) && listeners.size === 0) this.#listeners.delete(key);
    };
  }

  onAny(listener: Listener): () => void {
    return this.#on(EVERY_JOB, listener);
  }

  /** Only the events of what this process did itself. */
  onOwn(listener: Listener): () => void {
    return this.#on(OWN, listener);
  }

  emit(event: JobEvent): void {
    this.#tell([`job ${event.jobId}`, EVERY_JOB, OWN], event);
  }

  /** Takes an event from another process. */
  receive(event: JobEvent): void {
    this.#tell([`job ${event.jobId}`, EVERY_JOB], event);
  }

  #tell(keys: string[], event: JobEvent): void {
    if (event.type === 'state' && hasEnded(event.state)) this.deliveryDue();
    for (const listener of keys.flatMap((key) => [...(this.#listeners.get(key) ?? [])])) {
      try {
        listener(event);
      } catch (error) {
        this.log.error({ err: error, jobId: event.jobId }, 'event listener failed');
      }
    }
  }

  changed({ id, client, state, percent }: { id: string; client: string; state: JobState; percent: number }): void {
    this.emit({ type: 'state', jobId: id, client, state, percent });
  }

  onDeliveryDue(listener: () => void): () => void {
    this.#notifiers.add(listener);
    return () => void this.#notifiers.delete(listener);
  }

  deliveryDue(): void {
    for (const listener of this.#notifiers) listener();
  }
}
