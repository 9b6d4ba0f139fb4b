import { DocgateError } from '../../errors.ts';
import type { Intake, Reply } from '../../jobs/index.ts';
import type { Message } from '../../queue/broker.ts';
import { parseBody } from '../../wire/body.ts';
import { parseIdempotencyKey, parseOptions, readRequest, type Requested } from '../../wire/request.ts';

const PARAMETER_PREFIX = 'param_';

/** Clients send text as a string or as bytes, and a reference may well be a number. */
function textOf(value: unknown): string | undefined {
  const isText = ['string', 'number', 'boolean'].includes(typeof value) || Buffer.isBuffer(value);
  return (isText && String(value)) || undefined;
}

export function headerOf({ properties }: Message, name: string): string | undefined {
  return textOf(properties.headers?.[name]);
}

export function messageIdOf(message: Message): string | undefined {
  return textOf(message.properties.messageId) ?? headerOf(message, 'JMSMessageID');
}

export function replyOf(message: Message): Omit<Reply, 'kind'> | undefined {
  const queue = textOf(message.properties.replyTo);
  if (queue === undefined) return undefined;
  return { queue, correlationId: textOf(message.properties.correlationId) ?? messageIdOf(message) };
}

async function readDocument(message: Message, name: string, intake: Intake): Promise<Requested> {
  const parameters = Object.keys(message.properties.headers ?? {})
    .filter((header) => header.startsWith(PARAMETER_PREFIX))
    .map((header): [string, string] => [header.slice(PARAMETER_PREFIX.length), headerOf(message, header) ?? '']);
  const url = headerOf(message, 'callback_url');
  const options = parseOptions({
    template: headerOf(message, 'template'),
    parameters: Object.fromEntries(parameters),
    reference: headerOf(message, 'reference'),
    priority: headerOf(message, 'priority'),
    callback: url && { url, method: headerOf(message, 'callback_method'), key: headerOf(message, 'callback_key') },
  });
  return { ...options, inputs: [{ name, upload: await intake.add([message.content]) }] };
}

function parseRequestBody({ content, properties }: Message): unknown {
  try {
    return parseBody(content, textOf(properties.contentType));
  } catch (error) {
    if (!(error instanceof DocgateError)) throw error;
    throw new DocgateError(error.code, `${error.message} If the body is a document, add the header "filename".`);
  }
}

/** With a `filename` header the body is the document; without, it is a request in JSON or XML. */
export async function readMessage(message: Message, intake: Intake): Promise<Requested> {
  const name = headerOf(message, 'filename');
  const requested = await (name === undefined
    ? readRequest(parseRequestBody(message), intake)
    : readDocument(message, name, intake));
  return { ...requested, reply: replyOf(message), idempotencyKey: parseIdempotencyKey(messageIdOf(message)) };
}
