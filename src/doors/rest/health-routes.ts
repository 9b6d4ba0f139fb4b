import { z } from 'zod';
import { DOORS } from '../../jobs/index.ts';
import { named } from '../../wire/components.ts';
import { send } from '../http/answer.ts';
import { route } from './route.ts';

const healthSchema = named('Health', z.object({ status: z.literal('ok') }));
const condition = z.enum(['up', 'down']);
const readinessSchema = named(
  'Readiness',
  z.object({
    ready: z.boolean(),
    database: condition,
    files: condition,
    broker: z.enum(['up', 'down', 'none']),
    stalledDoors: z
      .array(z.enum(DOORS))
      .optional()
      .describe('The queue doors that take no requests although their broker is there, if any.'),
  }),
);

export const healthRoutes = [
  route({
    name: 'getHealth',
    method: 'get',
    path: '/healthz',
    summary: 'See whether the process is alive',
    public: true,
    responses: { 200: { description: 'It is.', schema: healthSchema } },
    handle: ({ response }) => send(response, healthSchema, { status: 'ok' }),
  }),
  route({
    name: 'getReadiness',
    method: 'get',
    path: '/readyz',
    summary: 'See whether jobs can be accepted',
    public: true,
    responses: {
      200: { description: 'They can. Without the broker they wait for it.', schema: readinessSchema },
      503: {
        description: 'The database or the file store is away, or a queue door is stalled.',
        schema: readinessSchema,
      },
    },
    async handle({ response, health }) {
      const readiness = await health.readiness();
      send(response.status(readiness.ready ? 200 : 503), readinessSchema, readiness);
    },
  }),
  route({
    name: 'getMetrics',
    method: 'get',
    path: '/metrics',
    summary: 'Get the metrics of this process',
    public: true,
    responses: { 200: { description: "Prometheus's text format.", mediaType: 'text/plain' } },
    async handle({ response, health }) {
      const { contentType, text } = await health.report();
      response.set('Content-Type', contentType).end(text);
    },
  }),
];
