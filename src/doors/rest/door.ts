import { Router } from 'express';
import { DocgateError } from '../../errors.ts';
import { presentTemplate } from '../../wire/template.ts';
import type { DoorContext } from '../context.ts';
import { fileRoutes } from './file-routes.ts';
import { jobRoutes } from './job-routes.ts';
import { problemHandler, sendProblem } from './problem.ts';

/** Mount it last: it answers whatever no other door has taken. */
export function restDoor(context: DoorContext): Router {
  const { templates, log } = context;
  const routes = Router();
  routes.use(jobRoutes(context), fileRoutes(context));

  routes.get('/v1/templates', (_request, response) => {
    response.json({ templates: templates.list().map(presentTemplate) });
  });

  routes.get('/v1/templates/:id', (request, response) => {
    try {
      response.json(presentTemplate(templates.get(request.params.id)));
    } catch (error) {
      if (!(error instanceof DocgateError)) throw error;
      sendProblem(response, 404, error);
    }
  });

  routes.get('/healthz', (_request, response) => {
    response.json({ status: 'ok' });
  });

  routes.use((request) => {
    throw new DocgateError('NOT_FOUND', `There is no route ${request.method} ${request.path}.`);
  });
  return routes.use(problemHandler(log));
}
