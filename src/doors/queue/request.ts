import { z } from 'zod';
import { DocgateError } from '../../errors.ts';
import type { Intake, QueueDoorName, Reply } from '../../jobs/index.ts';
import { parseBody } from '../../wire/parse-body.ts';
import { parseIdempotencyKey, parseOptions, readRequest, validate, type Requested } from '../../wire/request.ts';
import type { QueueMessage } from './transport.ts';

const PARAMETER_PREFIX = 'param_';
const CALLBACK_HEADER_PREFIX = 'callback_header_';
/** The bytes that a property of a message can hold. */
export const LONGEST_PROPERTY = 255;
const JAVA_STREAM = Buffer.from([0xac, 0xed, 0x00, 0x05]);

export const replyHeaderSchema = z.object({
  reply: z
    .enum(['notification', 'document'])
    .optional()
    .describe('With `document`, a single result of up to 8 MiB is the reply itself.'),
});

export function headerOf({ headers }: QueueMessage, name: string): string | undefined {
  return headers[name] || undefined;
}

export function messageIdOf(message: QueueMessage): string | undefined {
  return message.messageId ?? headerOf(message, 'JMSMessageID');
}

export function replyOf(message: QueueMessage): Omit<Reply, 'kind'> | undefined {
  const queue = message.replyTo;
  if (queue === undefined) return undefined;
  const correlationId = message.correlationId ?? headerOf(message, 'JMSCorrelationID') ?? messageIdOf(message);
  return { queue, correlationId, document: headerOf(message, 'reply') === 'document' };
}

/** The headers whose names start with the prefix, without it. */
function prefixed({ headers }: QueueMessage, prefix: string): [string, string][] {
  return Object.entries(headers)
    .filter(([name]) => name.startsWith(prefix))
    .map(([name, value]) => [name.slice(prefix.length), value]);
}

/** The name of a JMS property may have no hyphen, so underscores stand in: `X_Api_Key` is `X-Api-Key`. */
function callbackHeadersOf(message: QueueMessage): Record<string, string> | undefined {
  const headers = prefixed(message, CALLBACK_HEADER_PREFIX).map(([name, value]): [string, string] => [
    name.includes('-') ? name : name.replaceAll('_', '-'),
    value,
  ]);
  return headers.length > 0 ? Object.fromEntries(headers) : undefined;
}

async function readDocument(message: QueueMessage, name: string, intake: Intake): Promise<Requested> {
  const [url, method, key, format] = ['url', 'method', 'key', 'format'].map((field) =>
    headerOf(message, `callback_${field}`),
  );
  const options = parseOptions({
    template: headerOf(message, 'template'),
    parameters: Object.fromEntries(prefixed(message, PARAMETER_PREFIX)),
    reference: headerOf(message, 'reference'),
    priority: headerOf(message, 'priority'),
    callback: url && { url, method, key, format, headers: callbackHeadersOf(message) },
  });
  return { ...options, inputs: [{ name, upload: await intake.add([message.body]) }] };
}

function parseRequestBody({ body, contentType }: QueueMessage): unknown {
  try {
    return parseBody(body, contentType);
  } catch (error) {
    if (!(error instanceof DocgateError)) throw error;
    throw new DocgateError(error.code, `${error.message} If the body is a document, add the header "filename".`);
  }
}

/** Refuses what could not be read, or not be answered as asked. */
function checkMessage(message: QueueMessage): void {
  if (message.flaw) throw new DocgateError('INVALID_REQUEST', message.flaw);
  if (message.body.subarray(0, JAVA_STREAM.length).equals(JAVA_STREAM)) {
    throw new DocgateError(
      'INVALID_REQUEST',
      'The body is a serialised Java object. Set amqp=true on the JMS destination, and send a BytesMessage or TextMessage.',
    );
  }
  validate(replyHeaderSchema, { reply: headerOf(message, 'reply') });
  if (Buffer.byteLength(replyOf(message)?.correlationId ?? '') > LONGEST_PROPERTY) {
    throw new DocgateError(
      'INVALID_REQUEST',
      `The JMSCorrelationID or JMSMessageID has more than ${LONGEST_PROPERTY} bytes, which no reply can carry. Shorten it.`,
    );
  }
}

/** With a `filename` header the body is the document; without, it is a request in JSON or XML. */
export async function readMessage(message: QueueMessage, door: QueueDoorName, intake: Intake): Promise<Requested> {
  checkMessage(message);
  const name = headerOf(message, 'filename');
  const requested = await (name === undefined
    ? readRequest(parseRequestBody(message), intake)
    : readDocument(message, name, intake));
  const reply = replyOf(message);
  if (reply && door === 'jms') reply.door = door;
  return { ...requested, reply, idempotencyKey: parseIdempotencyKey(messageIdOf(message)) };
}
