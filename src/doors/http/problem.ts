import { STATUS_CODES } from 'node:http';
import type { ErrorRequestHandler, Response } from 'express';
import { DocgateError, toFailure, UnavailableError, VersionError, type ErrorCode, type Failure } from '../../errors.ts';
import type { Logger } from '../../logging.ts';
import { writeXml } from '../../wire/write-xml.ts';
import { wantsXml } from './answer.ts';
import { challenge, sendRefusal } from './exchange.ts';
import { visitOf } from './visit.ts';

export const PROBLEM_NAMESPACE = 'urn:ietf:rfc:7807';

const STATUS: Record<ErrorCode, number> = {
  INVALID_REQUEST: 400,
  UNKNOWN_TEMPLATE: 400,
  UNAUTHORIZED: 401,
  FORBIDDEN: 403,
  NOT_FOUND: 404,
  CONFLICT: 409,
  LIMIT_EXCEEDED: 413,
  UNSUPPORTED_FORMAT: 422,
  CORRUPT_INPUT: 422,
  TEXT_DIFFERS: 422,
  PASSWORD_REQUIRED: 422,
  BUSY: 429,
  ENGINE_MISSING: 500,
  TIMEOUT: 500,
  INTERNAL: 500,
};

function statusOf(error: unknown, { code }: Failure): number {
  if (error instanceof VersionError) return error.reason === 'stale' ? 412 : 428;
  return error instanceof UnavailableError ? 503 : STATUS[code];
}

/** Answers with an RFC 9457 problem document. */
export function sendProblem(response: Response, status: number, { code, message }: Failure, more: object = {}): void {
  visitOf(response.req)?.failed({ code, message });
  if (code === 'BUSY') response.set('Retry-After', '5');
  if (status === 401) challenge(response);
  const problem = { type: 'about:blank', title: STATUS_CODES[status], status, code, detail: message, ...more };
  response.status(status).vary('Accept');
  if (!wantsXml(response.req))
    sendRefusal(response, 'application/problem+json; charset=utf-8', JSON.stringify(problem));
  else sendRefusal(response, 'application/problem+xml; charset=utf-8', writeXml('problem', problem, PROBLEM_NAMESPACE));
}

export function problemHandler(log: Logger): ErrorRequestHandler {
  // Express tells an error handler by its four parameters.
  return (thrown: unknown, request, response, _next) => {
    const error =
      thrown instanceof URIError ? new DocgateError('INVALID_REQUEST', 'The URL is badly encoded.') : thrown;
    const failure = toFailure(error);
    visitOf(request)?.failed(failure);
    if (request.socket.destroyed) return log.debug({ err: error }, 'client left');
    const status = statusOf(error, failure);
    if (status >= 500 || response.headersSent) log.error({ err: error, path: request.path }, 'request failed');
    // Half a download must not look like a whole one.
    if (response.headersSent) return void response.destroy();
    sendProblem(response, status, failure);
  };
}
