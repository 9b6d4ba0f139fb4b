// A request in a waiting queue: a signature, a line of JSON, and the body as it came.
// The client's name stands in for its API key. Whoever may send requests may also write to a waiting queue, hence the signature.
import { createHmac, randomUUID, timingSafeEqual } from 'node:crypto';
import type { QueueMessage } from './transport.ts';

const SIGNATURE_BYTES = 32;

export interface WaitingRequest {
  client: string;
  /** Stands in for a missing message id. */
  key: string;
  message: QueueMessage;
}

function signatureOf(signed: Buffer, secret: Buffer): Buffer {
  return createHmac('sha256', secret).update(signed).digest();
}

export function seal({ client, key, message }: WaitingRequest, secret: Buffer): Buffer {
  const { body, headers, ...properties } = message;
  const { api_key, ...harmless } = headers;
  const label = JSON.stringify({ id: randomUUID(), client, key, message: { ...properties, headers: harmless } });
  const envelope = Buffer.concat([Buffer.alloc(SIGNATURE_BYTES), Buffer.from(`${label}\n`), body]);
  signatureOf(envelope.subarray(SIGNATURE_BYTES), secret).copy(envelope);
  return envelope;
}

/** Gives nothing for what was not sealed with this secret. Copies of an envelope share its `id`. */
export function unseal(envelope: Buffer, secret: Buffer): (WaitingRequest & { id: string }) | undefined {
  const signed = envelope.subarray(SIGNATURE_BYTES);
  const signature = envelope.subarray(0, SIGNATURE_BYTES);
  if (signed.length === 0 || !timingSafeEqual(signature, signatureOf(signed, secret))) return undefined;
  const end = signed.indexOf('\n');
  const label = JSON.parse(signed.toString('utf8', 0, end)) as WaitingRequest & { id: string };
  return { ...label, message: { ...label.message, body: signed.subarray(end + 1) } };
}
