import type { Content, Warning } from '../../convert/report.ts';
import type { Parameters } from '../../convert/templates/template.ts';
import type { Failure } from '../../errors.ts';

export const JOB_STATES = ['open', 'queued', 'running', 'succeeded', 'failed', 'cancelled'] as const;
export type JobState = (typeof JOB_STATES)[number];
export type Priority = 'normal' | 'high';
export const DOORS = ['rest', 'soap', 'amqp', 'jadice', 'jms'] as const;
export type Door = (typeof DOORS)[number];
export type QueueDoorName = Extract<Door, 'amqp' | 'jms'>;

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
  format: 'json' | 'soap11' | 'soap12';
  key?: string;
  /** Their values are secrets. */
  headers?: Record<string, string>;
  /** The names of the headers, once their values have been erased. */
  erasedHeaders?: string[];
  /** As stored: the whole URL, encrypted. `url` then lacks the credentials. */
  sealedUrl?: string;
  /** As stored: the headers, encrypted. `headers` then has only their names. */
  sealedHeaders?: string;
}

export interface Reply {
  kind: 'reply';
  /** Whose broker has the queue. Without it, that is the AMQP door's. */
  door?: 'jms';
  queue: string;
  correlationId?: string;
  /** The client would rather have the result itself than the notification. */
  document?: boolean;
}

/** The WS-Addressing `ReplyTo` of a `convert` call, to which its response is sent. */
export interface SoapReply {
  kind: 'soapReply';
  url: string;
  /** As for a callback. */
  sealedUrl?: string;
  format: 'soap11' | 'soap12';
  /** All else that the response needs to know of the request, such as its `MessageID`. */
  addressing: Record<string, string>;
}

export interface StepReport {
  id: string;
  step: string;
  outcome: string;
  milliseconds: number;
}

/** Where a client wants to hear that its job has ended. */
export type Target = Callback | Reply | SoapReply;

/** Times are milliseconds since the epoch. Secret parameters are kept apart and never appear here. */
export interface Job {
  id: string;
  client: string;
  door: Door;
  state: JobState;
  revision: number;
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
  /** Those that the latest attempt has run, in order. */
  steps: StepReport[];
  error: Failure | null;
  /** As stored, with their credentials sealed. */
  targets: Target[];
  /** The W3C trace context of the request that made it. */
  traceparent?: string;
  createdAt: number;
  startedAt: number | null;
  finishedAt: number | null;
}

export function hasEnded(state: JobState): boolean {
  return state === 'succeeded' || state === 'failed' || state === 'cancelled';
}
