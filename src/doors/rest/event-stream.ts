import type { Response } from 'express';
import type { z } from 'zod';
import { hasEnded } from '../../jobs/index.ts';
import type { jobEventSchema } from '../../wire/views.ts';
import { whileConnected } from '../http/exchange.ts';

// Well within the 60 s after which proxies drop a silent connection.
const HEARTBEAT = 15_000;
// About 200 bytes each. A reader that is further behind is cut off; on reconnecting it gets the present state.
const MOST_JOBS_BEHIND = 5000;

/** The id of an event that tells of a job's end. A client that reconnects names it. */
export const ENDED = 'ended';

export interface StreamEvent extends z.output<typeof jobEventSchema> {
  type: 'state' | 'progress' | 'removed';
}

function frame({ type, jobId, state, percent }: StreamEvent): string {
  const id = hasEnded(state) ? `id: ${ENDED}\n` : '';
  return `event: ${type}\ndata: ${JSON.stringify({ jobId, state, percent })}\n${id}\n`;
}

/** Server-sent events. While the reader is behind, only the newest event of each job is kept for it. */
export class EventStream {
  /** Resolves when the stream is over: closed here, left by the client, or ended by a shutdown. */
  readonly over: Promise<void>;
  readonly #behind = new Map<string, StreamEvent>();
  #resolveOver = (): void => undefined;
  #wake = (): void => undefined;

  constructor(private readonly response: Response) {
    this.over = new Promise((resolve) => (this.#resolveOver = resolve));
    // The second header keeps nginx from holding events back.
    response.set({ 'Content-Type': 'text/event-stream', 'X-Accel-Buffering': 'no' }).flushHeaders();
    response.on('drain', () => this.#catchUp());
    const heartbeat = setInterval(
      () => this.isOpen && !response.writableNeedDrain && response.write(':\n\n'),
      HEARTBEAT,
    );
    void this.over.then(() => clearInterval(heartbeat));
    const connected = whileConnected(response);
    if (connected.aborted || response.req.method === 'HEAD') this.close();
    else connected.addEventListener('abort', () => this.close());
  }

  get isOpen(): boolean {
    return !this.response.writableEnded && !this.response.destroyed;
  }

  send(event: StreamEvent): void {
    if (!this.isOpen) return;
    if (!this.response.writableNeedDrain) return void this.response.write(frame(event));
    const overtakesState = event.type === 'progress' && this.#behind.get(event.jobId)?.type === 'state';
    this.#behind.set(event.jobId, overtakesState ? { ...event, type: 'state' } : event);
    if (this.#behind.size > MOST_JOBS_BEHIND) this.response.destroy();
  }

  /** Waits until the reader has caught up, or the stream is over. */
  async caughtUp(): Promise<void> {
    if (this.isOpen && this.response.writableNeedDrain) await new Promise<void>((resolve) => (this.#wake = resolve));
  }

  close(): void {
    this.#catchUp();
    this.response.end();
    this.#resolveOver();
  }

  #catchUp(): void {
    if (this.isOpen && this.#behind.size > 0) this.response.write([...this.#behind.values()].map(frame).join(''));
    this.#behind.clear();
    this.#wake();
  }
}
