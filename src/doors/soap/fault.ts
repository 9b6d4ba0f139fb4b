import { DocgateError } from '../../errors.ts';

export function invalid(message: string): DocgateError {
  return new DocgateError('INVALID_REQUEST', message);
}
