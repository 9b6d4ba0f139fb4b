// The core as the doors see it.
export type { Content, Warning } from '../convert/report.ts';
export { ALL_WARNING_CODES } from '../convert/parts/warnings.ts';
export type { Parameters } from '../convert/templates/template.ts';
export type { ByteRange, Bytes } from '../store/files/file-store.ts';
export type { Intake, Upload } from '../store/files/intake.ts';
export { DOORS, hasEnded, JOB_STATES } from '../store/jobs/job.ts';
export type {
  Callback,
  Door,
  Job,
  JobState,
  Priority,
  QueueDoorName,
  Reply,
  Result,
  SoapReply,
  StoredFile,
  Target,
} from '../store/jobs/job.ts';
export type { QueueRecords } from '../store/queue-records.ts';
export { ADMIN, ANONYMOUS, type Caller } from '../access/caller.ts';
export type { Files } from './files.ts';
export { ExpiredError, type Jobs } from './jobs.ts';
export type { Input, Submission } from './submission.ts';
export type { Template, Templates } from './templates.ts';
export type { JobEvent } from '../store/jobs/events.ts';
export { ANY_WARNING, GROUPS, INVERTIBLE, MATCHES, SORTS } from '../store/jobs/search/filter.ts';
export type { JobPage, JobQuery } from '../store/jobs/search/job-list.ts';
export { RANGES, type Statistics, type StatisticsRange } from '../store/jobs/search/statistics.ts';
export { ENGINE_STATES, type WorkerRecord } from '../store/worker-store.ts';
export type { Delivery, DeliveryAttempt } from '../store/jobs/outbox.ts';
export type { Core } from './core.ts';
export type { JobChange } from './edits.ts';
export type { Health, Readiness } from './health.ts';
export type { ShownCertificate } from '../access/certificate.ts';
export { isLoopback, type Clients } from '../access/clients.ts';
export { graphOf } from '../convert/templates/graph.ts';
export { TemplateError } from '../convert/templates/templates.ts';
