import { withoutCredentials, withoutSecrets } from '../../wire/secrets.ts';
import { headerOf, LONGEST_PROPERTY } from './request.ts';
import type { QueueMessage, Rejection } from './transport.ts';

// Enough to send the request again. Other headers may be secret (`api_key`) or steer the broker (`CC`).
const KEPT_HEADERS =
  /^(filename|template|reference|priority|reply|callback_(url|method|format|header_.*)|param_(?!.*password).*)$/is;
// In bytes. With their names, all headers must fit the 64 KiB in which amqplib writes them.
const LONGEST_HEADER = 2000;
const MOST_HEADERS = 24;

/** Cuts between characters. */
function shortened(text: string): string {
  const { read } = new TextEncoder().encodeInto(text, new Uint8Array(LONGEST_HEADER));
  return text.slice(0, read);
}

function withoutSecret(name: string, value: string): string {
  if (/^callback_header_/i.test(name)) return '***';
  return /^callback_url$/i.test(name) ? withoutCredentials(value) : value;
}

function keptHeaders({ headers }: QueueMessage): Record<string, string> {
  const kept = Object.entries(headers)
    .filter(([name, value]) => value && KEPT_HEADERS.test(name) && Buffer.byteLength(name) <= LONGEST_PROPERTY)
    .slice(0, MOST_HEADERS)
    .map(([name, value]): [string, string] => [name, shortened(withoutSecret(name, value))]);
  return Object.fromEntries(kept);
}

/** The body without its secrets, or nothing if it cannot be kept that way. */
function maskedBody({ message, trouble }: Rejection): Buffer | undefined {
  const isDocument = headerOf(message, 'filename') !== undefined;
  if (isDocument) return message.body;
  // Masking may be the very thing that crashes.
  if (trouble === 'crashes') return undefined;
  try {
    const masked = withoutSecrets(message.body);
    // Masks can make a message too large for the broker.
    return trouble === 'refusals' && masked.length > message.body.length ? undefined : masked;
  } catch {
    return undefined;
  }
}

/** A refused request as it is kept: less its secrets, and with the cause. */
export function parkedForm(rejection: Rejection): Pick<QueueMessage, 'body' | 'headers'> {
  const { message, failure } = rejection;
  const headers = { ...keptHeaders(message), error_code: failure.code, error_message: shortened(failure.message) };
  const body = maskedBody(rejection);
  return body ? { body, headers } : { body: Buffer.alloc(0), headers: { ...headers, body_withheld: 'true' } };
}
