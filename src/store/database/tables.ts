import type { Door, JobState, Priority } from '../jobs/job.ts';

// Times are milliseconds since the epoch and structures are JSON text, so that one schema suits every database.

export interface JobRow {
  id: string;
  client: string;
  door: Door;
  state: JobState;
  /** Raised by every change that is announced, so that late events can be told. */
  revision: number;
  percent: number;
  template: string;
  /** The hash of the template as it was when the job was accepted. */
  definition: string;
  parameters: string;
  /** Secret parameters, sealed, until the job ends. */
  secrets: string | null;
  reference: string | null;
  priority: Priority;
  /** Raised by every claim, and so the fence for all that a worker writes. */
  attempts: number;
  last_attempt: number;
  inputs: string;
  results: string;
  contents: string;
  warnings: string;
  steps: string;
  error: string | null;
  targets: string;
  /** For the export of a collection: how the inputs are bound into one PDF. */
  dossier: string | null;
  /** Input names, reference, and the error's code and message, folded, each between line feeds. */
  search: string;
  /** The W3C trace context that came with the request. */
  traceparent?: string | null;
  idempotency_key: string | null;
  fingerprint: string | null;
  lease_until: number | null;
  /** A queued job is not claimed before this time, on the database's clock. */
  due_at: number;
  created_at: number;
  updated_at: number;
  started_at: number | null;
  finished_at: number | null;
}

export interface FileRow {
  id: string;
  client: string;
  name: string;
  media_type: string;
  size: number;
  sha256: string;
  /** 1 for a file uploaded on its own; any other goes with the last job or collection that uses it. */
  standalone: number;
  created_at: number;
}

export interface DeliveryRow {
  id: string;
  job_id: string;
  client: string;
  target: string;
  /** The host or queue, so that one slow receiver can be told from the rest. */
  receiver: string;
  /** The job as it ended: it may be retried or deleted before the receiver has heard. */
  job: string;
  state: 'pending' | 'delivered' | 'failed';
  attempts: string;
  /** Raised by every claim: the fence for a notifier. */
  claim_count: number;
  /** 1 once the job is deleted. The delivery then goes as soon as it is over. */
  job_deleted: number;
  /** 1 while a notifier holds it. */
  sending: number;
  /** Failed rounds since `started_at`: the place in the retry schedule. */
  rounds: number;
  /** When to send next; while a notifier holds it, when its lease runs out. */
  due_at: number;
  started_at: number;
}

/** Without `source` the file's stands; without `enabled` the source's. */
export interface TemplateRow {
  id: string;
  source: string | null;
  enabled: number | null;
}

export interface CollectionRow {
  id: string;
  client: string;
  type_id: string;
  state: string;
  /** Raised by every change, and so the fence for the next. */
  version: number;
  element_count: number;
  created_at: number;
  updated_at: number;
  metadata: string;
  /** All of them in order, as the API shows them: rules, views and exports always need the whole. */
  elements: string;
  /** The layouts on which its marks were made. Null as release 0.1.0 left it. */
  bindings: string | null;
}

export interface Tables {
  collections: CollectionRow;
  layouts: { id: string; fingerprint: string };
  collection_references: { from_id: string; to_id: string };
  templates: TemplateRow;
  definitions: { hash: string; text: string; keep_until: number | null };
  jobs: JobRow;
  expired_jobs: { id: string; client: string; expired_at: number };
  files: FileRow;
  file_uses: { file_id: string; holder: string };
  deliveries: DeliveryRow;
  clients: { name: string; admin: number; created_at: number; subject: string | null; reply_queues?: string | null };
  client_keys: { hash: string; client: string; sealed_key: string; webhook_secret: string; expires_at: number | null };
  nonces: { hash: string; expires_at: number };
  workers: { id: string; report: string; seen_at: number; knows_keys: number };
  key_holders: { id: string; name: string; key_id: string | null; seen_at: number };
  queue_messages: { digest: string; request_key: string | null; crashes: number; noted_at: number };
  waiting_queues: { door: Door; client: string };
  secrets: { name: string; value: string };
}
