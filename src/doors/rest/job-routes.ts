import type { Job, Priority } from '../../jobs/index.ts';
import { presentJob } from '../../wire/job.ts';
import { requestSchema } from '../../wire/request.ts';
import { jobSchema } from '../../wire/views.ts';
import { send } from '../http/answer.ts';
import { DOWNLOAD_ANSWERS, DOWNLOAD_HEADERS } from './file-routes.ts';
import { jobFormSchema, preferredWait, readSubmission } from './requests.ts';
import { answerWithResult, RESULT_ANSWERS } from './result.ts';
import { route, type Call } from './route.ts';

const IDEMPOTENCY = { 'Idempotency-Key': 'A repeat of the request under this key gives the same job.' };
const WAIT = { Prefer: '`wait=N` holds the request until the job ends, for N seconds at most.' };
const KEY_TAKEN = 'The idempotency key was used for a different request.';

/** Also gives when the request had come in whole, which is when a proxy in between begins to wait. */
function submit(
  { request, caller, files, jobs }: Call,
  usualPriority: Priority,
): Promise<{ job: Job; receivedAt: number }> {
  return files.receive(async (intake) => {
    const submission = await readSubmission(request, intake);
    const receivedAt = Date.now();
    const job = await jobs.submit(caller, { ...submission, priority: submission.priority ?? usualPriority });
    return { job, receivedAt };
  });
}

export function sendJob({ response, addresses }: Call, job: Job): void {
  send(response, jobSchema, presentJob(job, addresses));
}

/** Answers that the job is on its way. */
export function sendAccepted(call: Call, job: Job): void {
  call.response.status(202).location(call.addresses.job(job.id));
  sendJob(call, job);
}

export const jobRoutes = [
  route({
    name: 'submitJob',
    method: 'post',
    path: '/v1/jobs',
    summary: 'Submit a job',
    headers: IDEMPOTENCY,
    body: { form: jobFormSchema, schema: requestSchema },
    responses: { 202: { description: 'The job is stored.', schema: jobSchema, headers: ['Location'] }, 409: KEY_TAKEN },
    handle: async (call) => sendAccepted(call, (await submit(call, 'normal')).job),
  }),
  route({
    name: 'convert',
    method: 'post',
    path: '/v1/convert',
    summary: 'Submit a job and wait for its result',
    headers: { ...IDEMPOTENCY, ...WAIT },
    body: { form: jobFormSchema, schema: requestSchema },
    responses: { ...RESULT_ANSWERS, 409: KEY_TAKEN },
    async handle(call) {
      const { request, response, settings } = call;
      const { job, receivedAt } = await submit(call, 'high');
      const timeLeft = receivedAt + settings.convertWait - Date.now();
      // Nobody can complete an open job before learning its id.
      const wait = job.state === 'open' ? 0 : (preferredWait(request) ?? timeLeft);
      await answerWithResult(request, response, call, job, wait);
    },
  }),
  route({
    name: 'getJob',
    method: 'get',
    path: '/v1/jobs/{id}',
    summary: 'Get a job',
    responses: { 200: { description: 'The job.', schema: jobSchema } },
    handle: async (call) => sendJob(call, await call.jobs.get(call.caller, call.path.id)),
  }),
  route({
    name: 'getResult',
    method: 'get',
    path: '/v1/jobs/{id}/result',
    summary: "Download a job's result",
    headers: { ...WAIT, ...DOWNLOAD_HEADERS },
    responses: { ...DOWNLOAD_ANSWERS, ...RESULT_ANSWERS },
    handle: (call) =>
      answerWithResult(call.request, call.response, call, call.path.id, preferredWait(call.request) ?? 0),
  }),
];
