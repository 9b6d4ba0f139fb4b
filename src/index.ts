export type { Content, Converted, ProgressListener, ResultFile, Warning } from './convert/report.ts';
export type { Limits } from './convert/limits.ts';
export { convert, type ConvertOptions } from './convert/convert-files.ts';
export { DocgateError, type ErrorCode } from './errors.ts';
export { DocgateClient, RequestError } from './client/client.ts';
export type {
  ClientOptions,
  CollectionListOptions,
  Document,
  ExportOptions,
  FileView,
  JobCounts,
  JobFilter,
  JobGroup,
  JobListOptions,
  JobSort,
  SubmitOptions,
  TemplateFault,
} from './client/client.ts';
export type { Collection, Element, Metadata, PageSequence, Specification, ViewNode } from './collections/collection.ts';
export type { CollectionPage } from './collections/collection-records.ts';
export type { CollectionSummary } from './collections/collection.ts';
export type { Annotation } from './convert/export/plan.ts';
export type { CollectionTypeView } from './wire/collection-type.ts';
export type { CollectionRequest, ElementRequest } from './wire/collection.ts';
export type { CallerView } from './wire/caller.ts';
export type { StatisticsRange, StatisticsView } from './wire/statistics.ts';
export type { WorkerView } from './wire/worker.ts';
export type { JobView, Notification } from './wire/job.ts';
export type { DeliveryView } from './wire/delivery.ts';
export type { JobRequest } from './wire/request.ts';
export type { TemplateView } from './wire/template.ts';
export type { RequestOptions } from './client/options.ts';
