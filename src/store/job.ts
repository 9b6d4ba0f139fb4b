import type { Content, Parameters, Warning } from '../convert/conversion.ts';
import type { Failure } from '../errors.ts';

export const JOB_STATES = ['open', 'queued', 'running', 'succeeded', 'failed', 'cancelled'] as const;
export type JobState = (typeof JOB_STATES)[number];
export type Priority = 'normal' | 'high';
export type Door = 'rest' | 'soap' | 'amqp';

export interface StoredFile {
  fileId: string;
  name: string;
  mediaType: string;
  size: number;
  sha256: string;
}

export interface Result extends StoredFile {
  pages?: number;
}

export interface Callback {
  kind: 'callback';
  url: string;
  method: 'POST' | 'PUT';
  format: 'json';
  key?: string;
}

export interface Reply {
  kind: 'reply';
  queue: string;
  correlationId?: string;
}

/** Where a client wants to hear that its job has ended. */
export type Target = Callback | Reply;

/** Times are milliseconds since the epoch. Secret parameters are kept apart and never appear here. */
export interface Job {
  id: string;
  client: string;
  door: Door;
  state: JobState;
  percent: number;
  template: string;
  parameters: Parameters;
  reference: string | null;
  priority: Priority;
  attempts: number;
  inputs: StoredFile[];
  results: Result[];
  contents: Content[];
  warnings: Warning[];
  error: Failure | null;
  targets: Target[];
  createdAt: number;
  startedAt: number | null;
  finishedAt: number | null;
}

export function hasEnded(state: JobState): boolean {
  return state === 'succeeded' || state === 'failed' || state === 'cancelled';
}
