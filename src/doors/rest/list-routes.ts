import { z } from 'zod';
import {
  ALL_WARNING_CODES,
  ANY_WARNING,
  DOORS,
  GROUPS,
  INVERTIBLE,
  JOB_STATES,
  MATCHES,
  SORTS,
} from '../../jobs/index.ts';
import { presentJob } from '../../wire/job.ts';
import { label } from '../../wire/request.ts';
import { jobCountsSchema, jobListSchema } from '../../wire/views.ts';
import { send } from '../http/answer.ts';
import { untilClosed } from '../http/exchange.ts';
import { route } from './route.ts';

const names = label.transform((text) => text.split(',')).describe('One, or several with commas between.');

function someOf<Value extends string>(
  values: readonly Value[],
  named: string = values.join(', '),
): z.ZodOptional<z.ZodType<Value[], string>> {
  const isKnown = (value: string): value is Value => values.includes(value as Value);
  const choice = `one or more of ${named}, with commas between`;
  return label
    .refine((text) => text.split(',').every(isKnown), `expected ${choice}`)
    .transform((text) => text.split(',').filter(isKnown))
    .describe(`Takes ${choice}.`)
    .optional();
}

const time = z.iso
  .datetime({ offset: true, error: 'expected an ISO time such as 2030-01-31T08:00:00Z' })
  .transform((text) => Date.parse(text));

const filterQuery = z.object({
  q: label
    .optional()
    .describe('Text to find in each input name, the reference and the error. Case and accents do not count.'),
  match: z.enum(MATCHES).default('contains').describe("How `q` is compared. `regex` takes RE2's syntax."),
  state: someOf(JOB_STATES),
  template: names.optional(),
  door: someOf(DOORS),
  client: names.optional(),
  warning: someOf([ANY_WARNING, ...ALL_WARNING_CODES], 'the codes of warnings, such as TEXT_DIFFERS, or any'),
  from: time.optional().describe('Created at this time or later.'),
  to: time.optional().describe('Created before this time.'),
  invert: someOf(INVERTIBLE),
});

export const listRoutes = [
  route({
    name: 'listJobs',
    method: 'get',
    path: '/v1/jobs',
    summary: 'List and search jobs',
    query: filterQuery.extend({
      sort: z
        .enum(SORTS)
        .default('-createdAt')
        .describe('A leading `-` sorts downwards. Of equals, the newest is first.'),
      offset: z.coerce.number().int().min(0).optional().describe('How many jobs to pass over.'),
      limit: z.coerce.number().int().min(1).max(1000).default(50),
      cursor: label.optional().describe('The `next` of the page before. Only in the default order.'),
    }),
    responses: { 200: { description: 'One page of jobs.', schema: jobListSchema } },
    async handle({ response, caller, query, jobs, addresses }) {
      const page = await jobs.list(caller, query, untilClosed(response));
      send(response, jobListSchema, { jobs: page.jobs.map((job) => presentJob(job, addresses)), next: page.next });
    },
  }),
  route({
    name: 'countJobs',
    method: 'get',
    path: '/v1/job-counts',
    summary: 'Count jobs, in all and by group',
    query: filterQuery.extend({ groupBy: z.enum(GROUPS).optional() }),
    responses: { 200: { description: 'The groups are sorted by value.', schema: jobCountsSchema } },
    async handle({ response, caller, query, jobs }) {
      send(response, jobCountsSchema, await jobs.count(caller, query, query.groupBy, untilClosed(response)));
    },
  }),
];
