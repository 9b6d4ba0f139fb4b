import type { Request, Response } from 'express';
import { DocgateError, isClientError } from '../../errors.ts';
import { ExpiredError, type Job } from '../../jobs/index.ts';
import { aboutJob } from '../../trace.ts';
import { presentJob } from '../../wire/job.ts';
import { jobSchema } from '../../wire/views.ts';
import type { DoorContext } from '../context.ts';
import { send } from '../http/answer.ts';
import { sendFile, sendZip } from '../http/download.ts';
import { callerOf, whileConnected } from '../http/exchange.ts';
import { sendProblem } from '../http/problem.ts';
import type { Answers } from './route.ts';

export const RESULT_ANSWERS: Answers = {
  200: {
    description: 'The result, or a ZIP of several.',
    mediaType: '*/*',
    headers: ['Content-Disposition', 'ETag', 'Docgate-Job-Id', 'Docgate-Warnings'],
  },
  202: { description: 'The job has not ended yet.', schema: jobSchema, headers: ['Location', 'Retry-After'] },
  410: 'The job was cancelled, or its result is gone.',
  422: 'The job failed because of its input.',
  500: 'The job failed because of docgate.',
};

async function sendResults(request: Request, response: Response, { files }: DoorContext, job: Job): Promise<void> {
  try {
    const [only, second] = job.results;
    if (only && !second) return await sendFile(request, response, files, only);
    // A missing entry must show before the first byte, while the status can still say so.
    for (const { fileId } of job.results) await files.get(callerOf(request), fileId);
    await sendZip(response, files, `${job.id}.zip`, job.results);
  } catch (error) {
    if (!(error instanceof DocgateError) || error.code !== 'NOT_FOUND' || response.headersSent) throw error;
    sendProblem(response, 410, error, { jobId: job.id });
  }
}

/** Waits up to `ms` for the job's end, then answers with its result, its error, or that it is not done yet. */
export async function answerWithResult(
  request: Request,
  response: Response,
  context: DoorContext,
  which: string | Job,
  ms: number,
): Promise<void> {
  const { jobs, addresses } = context;
  const jobId = typeof which === 'string' ? which : which.id;
  let job: Job;
  try {
    job = await jobs.wait(callerOf(request), which, ms, whileConnected(response));
  } catch (error) {
    if (!(error instanceof ExpiredError)) throw error;
    return sendProblem(response, 410, error, { jobId });
  }
  callerOf(request).visit?.note({ ...aboutJob(job), owner: job.client });
  // The bare file has no room for warnings, so the headers lead to them.
  response.set({ 'Docgate-Job-Id': job.id, 'Docgate-Warnings': String(job.warnings.length) });
  if (job.state === 'succeeded') return sendResults(request, response, context, job);
  if (job.state === 'cancelled') {
    const message = `The job ${jobId} was cancelled, so it has no result.${job.error ? ` ${job.error.message}` : ''}`;
    return sendProblem(response, 410, { code: 'NOT_FOUND', message }, { jobId });
  }
  if (job.error) return sendProblem(response, isClientError(job.error.code) ? 422 : 500, job.error, { jobId });
  send(
    response.status(202).set('Retry-After', '1').location(addresses.job(jobId)),
    jobSchema,
    presentJob(job, addresses),
  );
}
