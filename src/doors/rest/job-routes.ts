import { Router, type Request } from 'express';
import type { Job, Priority } from '../../jobs/index.ts';
import { presentJob } from '../../wire/job.ts';
import type { DoorContext } from '../context.ts';
import { callerOf } from '../http.ts';
import { preferredWait, readSubmission } from './requests.ts';
import { answerWithResult } from './result.ts';

export function jobRoutes(context: DoorContext): Router {
  const { jobs, files, addresses, settings } = context;
  const routes = Router();

  function submit(request: Request, usualPriority: Priority): Promise<Job> {
    return files.receive(async (intake) => {
      const submission = await readSubmission(request, intake);
      return jobs.submit(callerOf(request), { ...submission, priority: submission.priority ?? usualPriority });
    });
  }

  routes.post('/v1/jobs', async (request, response) => {
    const job = await submit(request, 'normal');
    response.status(202).location(addresses.job(job.id)).json(presentJob(job, addresses));
  });

  routes.post('/v1/convert', async (request, response) => {
    const job = await submit(request, 'high');
    await answerWithResult(request, response, context, job.id, preferredWait(request) ?? settings.convertWait);
  });

  routes.get('/v1/jobs/:id', async (request, response) => {
    response.json(presentJob(await jobs.get(callerOf(request), request.params.id), addresses));
  });

  routes.get('/v1/jobs/:id/result', (request, response) =>
    answerWithResult(request, response, context, request.params.id, preferredWait(request) ?? 0),
  );

  routes.post('/v1/jobs/:id/cancel', async (request, response) => {
    response.json(presentJob(await jobs.cancel(callerOf(request), request.params.id), addresses));
  });

  return routes;
}
