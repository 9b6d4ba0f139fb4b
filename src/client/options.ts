import type { z } from 'zod';
import type { exportSchema } from '../wire/export.ts';
import type { JobView } from '../wire/job.ts';
import type { JobRequest } from '../wire/request.ts';

export type FileView = JobView['inputs'][number];
export type JobInput = NonNullable<JobRequest['inputs']>[number];

/** A file to send. `fs.openAsBlob` gives a `Blob` that streams from disk. */
export interface Document {
  name: string;
  content: Blob | Uint8Array | string;
}

export interface ClientOptions {
  apiKey?: string;
}

export interface SubmitOptions extends JobRequest {
  /** Uploaded first, and converted after `inputs`. */
  documents?: Document[];
  idempotencyKey?: string;
}

/** `state`, `template`, `door` and `client` each take one value, or several with commas between. */
export interface JobFilter {
  /** Found in each input name, the reference and the error, whatever its case and accents. */
  q?: string;
  match?: 'contains' | 'starts' | 'exact' | 'regex';
  state?: string;
  template?: string;
  door?: string;
  client?: string;
  /** A warning's code, several with commas between, or `any`. */
  warning?: string;
  /** ISO times of creation: `from` is inside the range, `to` is not. */
  from?: string;
  to?: string;
  /** The filters to turn around, with commas between: q, state, template, door, client, time, warning. */
  invert?: string;
}

export type JobGroup = 'state' | 'template' | 'door' | 'client';
type SortField = 'createdAt' | 'name' | 'duration' | JobGroup;
export type JobSort = SortField | `-${SortField}`;

export interface JobListOptions extends JobFilter {
  sort?: JobSort;
  offset?: number;
  limit?: number;
  cursor?: string;
}

export interface JobCounts {
  total: number;
  groups: { value: string; count: number }[];
}

export interface TemplateFault {
  line: number;
  column: number;
  message: string;
}

export interface RequestOptions {
  query?: object;
  json?: unknown;
  body?: Blob;
  headers?: Record<string, string>;
  signal?: AbortSignal;
}

export interface CollectionListOptions {
  typeId?: string;
  state?: string;
  limit?: number;
  cursor?: string;
}

export interface ExportOptions extends z.input<typeof exportSchema> {
  idempotencyKey?: string;
  /** Exports only this version of the collection. */
  version?: number;
}
