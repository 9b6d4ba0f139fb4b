import type { Failure } from '../../errors.ts';
import { withoutCredentials, withoutSecrets } from '../../wire/secrets.ts';
import { headerOf, LONGEST_PROPERTY } from './request.ts';
import type { QueueMessage } from './transport.ts';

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

/** A refused request as it is kept: less its secrets, and with the cause. With `plain`, the body is left as it came. */
export function parkedForm(
  message: QueueMessage,
  error: Failure,
  plain: boolean,
): Pick<QueueMessage, 'body' | 'headers'> {
  const isDocument = headerOf(message, 'filename') !== undefined;
  return {
    body: plain || isDocument ? message.body : withoutSecrets(message.body),
    headers: { ...keptHeaders(message), error_code: error.code, error_message: shortened(error.message) },
  };
}
