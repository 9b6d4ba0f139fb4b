import { createHash } from 'node:crypto';
import { Webhook } from 'standardwebhooks';
import type { Taken } from './client.ts';

/** The headers of every reply while there are no clients. */
export const SIGNED = {
  client: 'anonymous',
  webhook_id: expect.any(String),
  webhook_timestamp: expect.any(String),
  webhook_signature: expect.stringMatching(/^v1,/),
};

const sha256 = (content: Buffer | string) => createHash('sha256').update(content).digest('hex');

/** Throws unless the reply is signed with this secret. It does what docs/notifications.md tells a client to do. */
export function verify({ headers, correlationId = '', body }: Taken, secret: string): void {
  new Webhook(secret).verify(`["${headers.client}","${sha256(correlationId)}","${sha256(body)}"]`, {
    'webhook-id': String(headers.webhook_id),
    'webhook-timestamp': String(headers.webhook_timestamp),
    'webhook-signature': String(headers.webhook_signature),
  });
}
