import type { Request, RequestHandler } from 'express';
import { DocgateError } from '../../errors.ts';
import { LARGEST_WRAPPING } from './form.ts';
import { sendProblem } from './problem.ts';

// The most that an encoding adds: quoted-printable, or base64 in UTF-16.
const WIDEST_ENCODING = 3;

/** The longest body that could still hold no more than `maxUpload` bytes of documents. */
export function longestBody(request: Request, maxUpload: number): number {
  if (request.is('multipart/form-data')) return maxUpload + LARGEST_WRAPPING;
  const isBareFile = request.path.endsWith('/files') || (request.path.endsWith('/inputs') && request.query.name);
  return isBareFile ? maxUpload : maxUpload * WIDEST_ENCODING + LARGEST_WRAPPING;
}

/** The error for a request whose Content-Length already rules it out. All others are counted as they stream. */
export function announcedExcess(request: Request, maxUpload: number): DocgateError | undefined {
  if (Number(request.get('content-length') ?? 0) <= longestBody(request, maxUpload)) return undefined;
  return new DocgateError(
    'LIMIT_EXCEEDED',
    `The upload is announced as larger than ${maxUpload} bytes. Send less, or raise DOCGATE_MAX_UPLOAD.`,
  );
}

/** For the doors that answer with problem documents. */
export function limitUploadSize(maxUpload: number): RequestHandler {
  return (request, response, next) => {
    const excess = announcedExcess(request, maxUpload);
    if (excess) sendProblem(response, 413, excess);
    else next();
  };
}
