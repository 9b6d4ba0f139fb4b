import { parkedForm } from '../../src/doors/queue/parked.ts';
import type { Rejection } from '../../src/doors/queue/transport.ts';

function parked(body: Buffer | string, trouble?: Rejection['trouble']) {
  const message = { body: Buffer.isBuffer(body) ? body : Buffer.from(body), headers: {} };
  const form = parkedForm({ message, failure: { code: 'INVALID_REQUEST', message: 'Refused.' }, trouble });
  return [form.body.toString(), form.headers.body_withheld];
}

test('a body that cannot be masked is left out', () => {
  // As a body does that is too long for a string.
  const tooLong = Buffer.from('{"password":"secret"}');
  tooLong.toString = () => {
    throw new RangeError('Invalid string length');
  };
  expect(parked(tooLong)).toEqual(['', 'true']);
  expect(parked('{"password":"secret"}', 'crashes')).toEqual(['', 'true']);
});

test('a body that the broker has refused stays masked, and is left out only if masking made it longer', () => {
  expect(parked('{"password":"secret"}', 'refusals')).toEqual(['{"password":"***"}', undefined]);
  expect(parked('{"password":1}', 'refusals')).toEqual(['', 'true']);
});
