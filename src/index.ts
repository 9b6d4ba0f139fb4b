export type { Content, Converted, Limits, ResultFile, Warning } from './convert/conversion.ts';
export { convert, type ConvertOptions } from './convert/convert-files.ts';
export { DocgateError, type ErrorCode } from './errors.ts';
export { DocgateClient, RequestError } from './client/client.ts';
export type { ClientOptions, Document, FileView, JobFilter, SubmitOptions } from './client/client.ts';
export type { JobView, Notification } from './wire/job.ts';
