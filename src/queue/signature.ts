// Signs a reply as Standard Webhooks describes (standardwebhooks.com, "Signature scheme"), with two differences:
// - The headers have underscores for hyphens, which the name of a JMS property may not have.
// - The signed payload is `["CLIENT","SHA-256 of the correlation id","SHA-256 of the body"]`. That binds the reply to its
//   request, and suits the libraries that take only JSON text.
import { createHash, createHmac } from 'node:crypto';
import type { OutgoingMessage } from './outgoing.ts';
import { toJavaJson } from './stomp/java-text.ts';

/** The client that a reply is for, and its webhook secrets. */
export interface Recipient {
  client: string;
  secrets: Buffer[];
}

function hashOf(content: Buffer | string): string {
  return createHash('sha256').update(content).digest('hex');
}

export function signed(message: OutgoingMessage, { client, secrets }: Recipient): OutgoingMessage {
  // What is signed must be what a JMS client reads.
  const body = message.isJson ? Buffer.from(toJavaJson(message.body.toString())) : message.body;
  const timestamp = String(Math.floor(Date.now() / 1000));
  const payload = JSON.stringify([client, hashOf(message.correlationId ?? ''), hashOf(body)]);
  const content = `${message.messageId}.${timestamp}.${payload}`;
  const signatures = secrets.map((secret) => `v1,${createHmac('sha256', secret).update(content).digest('base64')}`);
  const headers = {
    ...message.headers,
    client,
    webhook_id: message.messageId,
    webhook_timestamp: timestamp,
    webhook_signature: signatures.join(' '),
  };
  return { ...message, body, headers };
}
