import { changeSchema, inputSchema, parseChange, retrySchema, validate } from '../../wire/request.ts';
import { jobSchema } from '../../wire/views.ts';
import { readBody } from '../http/request-body.ts';
import { sendAccepted, sendJob } from './job-routes.ts';
import { fileFormSchema, nameQuery, readInputs } from './requests.ts';
import { route } from './route.ts';

const THE_JOB = { description: 'The job as it is now.', schema: jobSchema };
const QUEUED = { description: 'The job is queued.', schema: jobSchema, headers: ['Location'] };

export const editRoutes = [
  route({
    name: 'changeJob',
    method: 'patch',
    path: '/v1/jobs/{id}',
    summary: 'Change a job that has not started',
    body: { schema: changeSchema, example: { priority: 'high' } },
    responses: { 200: THE_JOB, 409: 'The job has started.' },
    async handle(call) {
      const change = parseChange(await readBody(call.request));
      sendJob(call, await call.edits.change(call.caller, call.path.id, change));
    },
  }),
  route({
    name: 'addInput',
    method: 'post',
    path: '/v1/jobs/{id}/inputs',
    summary: 'Add an input to an open job',
    query: nameQuery,
    body: {
      form: fileFormSchema,
      schema: inputSchema,
      example: { name: 'hello.txt', contentBase64: 'SGVsbG8K' },
      bare: true,
    },
    responses: { 200: THE_JOB, 409: 'The job is not open.' },
    async handle(call) {
      const { request, caller, path, query, jobs, files, edits } = call;
      // A wrong id should show before the upload, not after it.
      await jobs.get(caller, path.id);
      const job = await files.receive(async (intake) =>
        edits.addInputs(caller, path.id, await readInputs(request, intake, query.name)),
      );
      sendJob(call, job);
    },
  }),
  route({
    name: 'completeJob',
    method: 'post',
    path: '/v1/jobs/{id}/complete',
    summary: 'Close an open job and queue it',
    responses: { 202: QUEUED, 409: 'The job cannot be completed in its state.' },
    handle: async (call) => sendAccepted(call, await call.edits.complete(call.caller, call.path.id)),
  }),
  route({
    name: 'cancelJob',
    method: 'post',
    path: '/v1/jobs/{id}/cancel',
    summary: 'Cancel a job, running or not',
    responses: { 200: THE_JOB, 409: 'The job has already succeeded or failed.' },
    handle: async (call) => sendJob(call, await call.jobs.cancel(call.caller, call.path.id)),
  }),
  route({
    name: 'retryJob',
    method: 'post',
    path: '/v1/jobs/{id}/retry',
    summary: 'Run a failed or cancelled job again',
    body: { schema: retrySchema, example: { parameters: {} }, optional: true },
    responses: { 202: QUEUED, 409: 'The job has neither failed nor been cancelled.' },
    async handle(call) {
      const change = validate(retrySchema, await readBody(call.request, { ifEmpty: {} }));
      sendAccepted(call, await call.edits.retry(call.caller, call.path.id, change));
    },
  }),
  route({
    name: 'deleteJob',
    method: 'delete',
    path: '/v1/jobs/{id}',
    summary: 'Cancel a job, and remove it with its own files',
    responses: { 204: { description: 'The job is gone.' } },
    async handle({ response, caller, path, jobs }) {
      await jobs.remove(caller, path.id);
      response.status(204).end();
    },
  }),
];
