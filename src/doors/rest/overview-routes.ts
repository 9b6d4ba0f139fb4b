import { z } from 'zod';
import { RANGES } from '../../jobs/index.ts';
import { callerSchema, presentCaller } from '../../wire/caller.ts';
import { presentStatistics, statisticsSchema } from '../../wire/statistics.ts';
import { presentWorker, workerListSchema } from '../../wire/worker.ts';
import { send } from '../http/answer.ts';
import { untilClosed } from '../http/exchange.ts';
import { route } from './route.ts';

export const overviewRoutes = [
  route({
    name: 'getCaller',
    method: 'get',
    path: '/v1/me',
    summary: 'See whom the credentials stand for',
    responses: { 200: { description: 'The caller.', schema: callerSchema } },
    handle: ({ response, caller }) => send(response, callerSchema, presentCaller(caller)),
  }),
  route({
    name: 'getStatistics',
    method: 'get',
    path: '/v1/statistics',
    summary: 'Get throughput, failures and queue depth over time',
    query: z.object({ range: z.enum(RANGES).default('1h') }),
    responses: { 200: { description: 'Of the jobs that the caller may see.', schema: statisticsSchema } },
    async handle({ response, caller, query, overview }) {
      const statistics = await overview.statistics(caller, query.range, untilClosed(response));
      send(response, statisticsSchema, presentStatistics(statistics));
    },
  }),
  route({
    name: 'listWorkers',
    method: 'get',
    path: '/v1/workers',
    summary: 'List the processes that convert, with their engines',
    responses: {
      200: { description: 'Those heard from lately.', schema: workerListSchema },
      403: 'The caller is no admin.',
    },
    async handle({ response, caller, overview }) {
      send(response, workerListSchema, { workers: (await overview.workers(caller)).map(presentWorker) });
    },
  }),
];
