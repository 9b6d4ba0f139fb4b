export const ERROR_CODES = [
  'INVALID_REQUEST',
  'UNAUTHORIZED',
  'FORBIDDEN',
  'NOT_FOUND',
  'CONFLICT',
  'UNKNOWN_TEMPLATE',
  'LIMIT_EXCEEDED',
  'BUSY',
  'UNSUPPORTED_FORMAT',
  'CORRUPT_INPUT',
  'PASSWORD_REQUIRED',
  'ENGINE_MISSING',
  'TIMEOUT',
  'INTERNAL',
  'TEXT_DIFFERS',
] as const;

export type ErrorCode = (typeof ERROR_CODES)[number];

/** An error as clients see it, at every door. */
export interface Failure {
  code: ErrorCode;
  message: string;
}

/** The message is safe for the client and names the file or field, the cause and the way out. `cause` is only logged. */
export class DocgateError extends Error {
  override readonly name: string = 'DocgateError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

/** A passing failure on our side (database away, disk full): the same request may well succeed later. */
export class UnavailableError extends DocgateError {
  constructor(message: string, options?: ErrorOptions) {
    super('BUSY', message, options);
  }
}

/** The client's copy is not the present version, or it did not say which version it has. */
export class VersionError extends DocgateError {
  constructor(
    readonly reason: 'stale' | 'missing',
    message: string,
  ) {
    super(reason === 'stale' ? 'CONFLICT' : 'INVALID_REQUEST', message);
  }
}

/** What the client may be told about anything thrown. */
export function toFailure(error: unknown): Failure {
  return error instanceof DocgateError
    ? { code: error.code, message: error.message }
    : { code: 'INTERNAL', message: 'docgate hit an unexpected error. Its log has the cause.' };
}

/** Whether the request or its documents are to blame, so that sending the same again is no use. */
export function isClientError(code: ErrorCode): boolean {
  return !['BUSY', 'ENGINE_MISSING', 'TIMEOUT', 'INTERNAL'].includes(code);
}

export function messageOf(error: unknown): string {
  if (error instanceof AggregateError && !error.message) return messageOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system or driver error, such as `ENOENT`. */
export function systemCode(error: unknown): string | undefined {
  return typeof error === 'object' && error !== null && 'code' in error ? String(error.code) : undefined;
}
