import { EventEmitter } from 'node:events';
import { BoundedMap } from '../../bounded-map.ts';
import type { Logger } from '../../logging.ts';
import { hasEnded, type Job, type JobState } from './job.ts';

export interface JobEvent {
  type: 'state' | 'progress' | 'removed';
  jobId: string;
  client: string;
  state: JobState;
  revision: number;
  percent: number;
  /** Set where the job has ended and nobody is to be told, so that the outbox need not be read. */
  silent?: boolean;
}

type Listener = (event: JobEvent) => void;
const EVERY_JOB = '*';
const OWN = 'own';
// Far more jobs than change while one event is on its way from another process.
const REVISIONS_KEPT = 5000;

/** Tells listeners that a job has changed. Events only save waiting: the database stays the truth. */
export class JobEvents {
  readonly #listeners = new Map<string, Set<Listener>>();

  readonly #signals = new EventEmitter<{ deliveryDue: []; gap: []; ended: [Job] }>().setMaxListeners(0);
  readonly #revisions = new BoundedMap<string, number>(REVISIONS_KEPT);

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
    this.#tell([OWN], event);
    this.receive(event);
  }

  /** Events of different processes can overtake each other; one that comes too late is dropped. */
  receive(event: JobEvent): void {
    const { jobId, revision } = event;
    if (revision < (this.#revisions.get(jobId) ?? 0)) return;
    this.#revisions.set(jobId, revision);
    if (event.type === 'state' && hasEnded(event.state) && !event.silent) this.signal('deliveryDue');
    this.#tell([`job ${jobId}`, EVERY_JOB], event);
  }

  /** Whether no change to the job has been heard of since this reading of it. */
  isLatest({ id, revision }: Job): boolean {
    return this.#revisions.get(id) === revision;
  }

  #tell(keys: string[], event: JobEvent): void {
    for (const listener of keys.flatMap((key) => [...(this.#listeners.get(key) ?? [])])) {
      try {
        listener(event);
      } catch (error) {
        this.log.error({ err: error, jobId: event.jobId }, 'event listener failed');
      }
    }
  }

  /** The jobs that this process has ended itself. */
  onEnded(listener: (job: Job) => void): () => void {
    this.#signals.on('ended', listener);
    return () => void this.#signals.off('ended', listener);
  }

  changed(job: Job): void {
    const { id, client, state, revision, percent, targets } = job;
    if (hasEnded(state)) this.#signals.emit('ended', job);
    const silent = hasEnded(state) && targets.length === 0;
    this.emit({ type: 'state', jobId: id, client, state, revision, percent, ...(silent && { silent }) });
  }

  /** `deliveryDue`: the outbox has work. `gap`: events of other processes may have been missed. */
  onSignal(signal: 'deliveryDue' | 'gap', listener: () => void): () => void {
    this.#signals.on(signal, listener);
    return () => void this.#signals.off(signal, listener);
  }

  signal(signal: 'deliveryDue' | 'gap'): void {
    this.#signals.emit(signal);
  }
}
