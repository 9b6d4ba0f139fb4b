export type { Content, Converted, Limits, ResultFile, Warning } from './convert/conversion.ts';
export { convert, type ConvertOptions } from './convert/convert-files.ts';
export { DocgateError, type ErrorCode } from './errors.ts';
