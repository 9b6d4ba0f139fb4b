import { Router, type RequestHandler } from 'express';
import { DocgateError } from '../../errors.ts';
import type { Caller } from '../../jobs/index.ts';
import { validate } from '../../wire/request.ts';
import type { DoorContext } from '../context.ts';
import { callerOf } from '../http/exchange.ts';
import { problemHandler, sendProblem } from '../http/problem.ts';
import { visitOf } from '../http/visit.ts';
import { PATH_NAME, type Route } from './route.ts';
import { ROUTES } from './routes.ts';

const NOBODY: Caller = { name: '', admin: false };

function handlerOf(route: Route, context: DoorContext): RequestHandler {
  return async (request, response) => {
    const caller = route.public ? NOBODY : callerOf(request);
    // Forms and generated clients send a filter that was left blank.
    const given = Object.entries(request.query).filter(([, value]) => value !== '');
    const query = route.query ? validate(route.query, Object.fromEntries(given)) : {};
    await route.handle({ ...context, request, response, caller, path: request.params, query });
    visitOf(request)?.succeeded();
  };
}

function otherMethods(routes: Route[]): RequestHandler {
  const allowed = routes.map(({ method }) => (method === 'get' ? 'GET, HEAD' : method.toUpperCase())).join(', ');
  return (request, response) => {
    response.set('Allow', allowed);
    if (request.method === 'OPTIONS') return void response.status(204).end();
    const message = `${request.path} does not take ${request.method}. Use one of: ${allowed}.`;
    sendProblem(response, 405, { code: 'INVALID_REQUEST', message });
  };
}

/** Mount it last: it answers whatever no other door has taken. */
export function restDoor(context: DoorContext): Router {
  const router = Router();
  const all = Object.values(ROUTES).flat();
  for (const path of new Set(all.map((route) => route.path))) {
    const routes = all.filter((route) => route.path === path);
    const resource = router.route(path.replace(PATH_NAME, ':$1'));
    for (const route of routes) resource[route.method](handlerOf(route, context));
    resource.all(otherMethods(routes));
  }
  router.use((request) => {
    throw new DocgateError('NOT_FOUND', `There is no route ${request.method} ${request.path}. /docs lists the routes.`);
  });
  return router.use(problemHandler(context.log));
}
