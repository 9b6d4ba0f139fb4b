import type { Router } from 'express';
import { z } from 'zod';
import { componentSchemas, nameOf } from '../../wire/components.ts';
import { callbackSchema, optionsSchema, requestSchema } from '../../wire/request.ts';
import { jobSchema } from '../../wire/views.ts';
import type { DoorContext } from '../context.ts';
import { descriptionRoutes } from '../http/description-routes.ts';
import { replyHeaderSchema } from '../queue/request.ts';

const BYTES = { type: 'string', format: 'binary' };
const SCHEMAS = '#/components/schemas/';

const { template, reference, priority } = optionsSchema.shape;
const callback = callbackSchema.shape;
const failure = jobSchema.shape.error.unwrap();
const endState = jobSchema.shape.state.extract(['succeeded', 'failed', 'cancelled']);

const requestHeaders = replyHeaderSchema.extend({
  JMSMessageID: z.string().optional().describe('Stands in for `message_id`.'),
  JMSCorrelationID: z.string().optional().describe('Stands in for `correlation_id`.'),
});
const documentHeaders = requestHeaders.extend({
  filename: z.string(),
  template,
  reference,
  priority,
  callback_url: callback.url.optional(),
  callback_method: callback.method,
  callback_key: callback.key,
  callback_format: callback.format,
});
const signatureHeaders = z.object({
  client: z.string().describe('The client whose request this answers.'),
  webhook_id: z.string().describe('The same in every try.'),
  webhook_timestamp: z.string().describe('When it was signed, in seconds since 1970.'),
  webhook_signature: z
    .string()
    .describe(
      'As in Standard Webhooks, of the payload `["CLIENT","SHA-256 of the correlation id","SHA-256 of the body"]`, in hex.',
    ),
});
const jobHeaders = signatureHeaders.extend({ job_id: jobSchema.shape.id, state: endState });
const textHeaders = z.object({ JMSType: z.literal('TextMessage') });

function headersOf(schema: z.ZodObject): object {
  const { $schema, ...headers } = z.toJSONSchema(schema, { io: 'input', target: 'draft-7' });
  return headers;
}

function refer(schema: z.ZodType): object {
  return { $ref: SCHEMAS + nameOf(schema) };
}

function envelope(types: string[], fields: object): object {
  const properties = { type: { type: 'string', enum: types }, ...fields };
  return { type: 'object', properties, required: Object.keys(properties) };
}

function describeMessages(): Record<string, object> {
  const contentType = 'application/octet-stream';
  return {
    document: {
      summary:
        'A document to convert. Each header `param_NAME` sets a parameter of the template, and each `callback_header_NAME` an HTTP header of the callback.',
      contentType,
      headers: headersOf(documentHeaders),
      payload: BYTES,
    },
    request: {
      summary: 'A request in JSON or XML, without a `filename` header.',
      headers: headersOf(requestHeaders),
      payload: refer(requestSchema),
    },
    notification: {
      summary: 'The job has ended.',
      headers: headersOf(jobHeaders.extend(textHeaders.shape)),
      payload: envelope(
        endState.options.map((state) => `job.${state}`),
        { timestamp: { type: 'string', format: 'date-time' }, data: refer(jobSchema) },
      ),
    },
    result: {
      summary: 'The result itself, for `reply: document`. Its `content_type` is that of the file.',
      contentType,
      headers: headersOf(
        jobHeaders.extend({ filename: z.string(), warnings: z.int().optional().describe('How many, if any.') }),
      ),
      payload: BYTES,
    },
    rejection: {
      summary: 'The request was refused, and there is no job. The answer is signed if the request proved its client.',
      headers: headersOf(signatureHeaders.partial().extend(textHeaders.shape)),
      payload: envelope(['request.rejected'], { error: refer(failure) }),
    },
    rejected: {
      summary: 'A refused request as it came, less its secrets. It is removed after the retention.',
      contentType,
      headers: headersOf(
        z.object({
          error_code: failure.shape.code,
          error_message: failure.shape.message,
          body_withheld: z.literal('true').optional().describe('The body could not be masked, and is left out.'),
        }),
      ),
      payload: BYTES,
    },
  };
}

/** The named schemas that the messages refer to, directly or through each other. */
function schemasFor(messages: object): Record<string, object> {
  const all = componentSchemas();
  const used: Record<string, object> = {};
  const follow = (from: object): void => {
    const text = JSON.stringify(from);
    for (const [name, schema] of Object.entries(all)) {
      if (!(name in used) && text.includes(`"${SCHEMAS}${name}"`)) follow((used[name] = schema));
    }
  };
  follow(messages);
  return used;
}

function channel(address: string | null, description: string, ...messages: string[]): object {
  return {
    address,
    description,
    messages: Object.fromEntries(messages.map((name) => [name, { $ref: `#/components/messages/${name}` }])),
    bindings: address ? { amqp: { is: 'queue', queue: { name: address, durable: true } } } : undefined,
  };
}

function asyncApiDocument(prefix: string): object {
  const messages = describeMessages();
  const replies = "The request's `reply_to`. A reply has its `correlation_id`, else its `message_id`.";
  return {
    asyncapi: '3.0.0',
    info: { title: 'docgate', version: '1', description: 'Converts documents over AMQP 0-9-1.' },
    defaultContentType: 'application/json',
    channels: {
      requests: channel(`${prefix}.requests`, 'A repeated `message_id` makes no second job.', 'document', 'request'),
      replies: channel(null, replies, 'notification', 'result', 'rejection'),
      rejected: channel(`${prefix}.rejected`, 'Refused requests, for an operator to look at.', 'rejected'),
    },
    operations: {
      convert: {
        action: 'receive',
        channel: { $ref: '#/channels/requests' },
        reply: { address: { location: '$message.header#/reply_to' }, channel: { $ref: '#/channels/replies' } },
      },
      keepRejected: { action: 'send', channel: { $ref: '#/channels/rejected' } },
    },
    components: { messages, schemas: schemasFor(messages) },
  };
}

export function asyncApiRoutes({ settings }: DoorContext): Router {
  return descriptionRoutes('/asyncapi', () => asyncApiDocument(settings.amqpPrefix));
}
