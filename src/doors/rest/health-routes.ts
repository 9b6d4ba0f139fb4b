import { z } from 'zod';
import { named } from '../../wire/components.ts';
import { send } from '../answer.ts';
import { route } from './route.ts';

const healthSchema = named('Health', z.object({ status: z.literal('ok') }));

export const healthRoutes = [
  route({
    name: 'getHealth',
    method: 'get',
    path: '/healthz',
    summary: 'See whether the process is alive',
    responses: { 200: { description: 'It is.', schema: healthSchema } },
    handle: ({ response }) => send(response, healthSchema, { status: 'ok' }),
  }),
];
