import { Router, type RequestHandler } from 'express';
import type { AuditTarget } from '../audit-trail.ts';
import { actionOf } from './audit-actions.ts';
import { visitOf } from './http/visit.ts';
import { BASE_PATH, ROUTES as JADICE_ROUTES } from './jadice/routes.ts';
import { PATH_NAME } from './rest/route.ts';
import { ROUTES } from './rest/routes.ts';

/** What an id stands for, by the part of the path before it. */
const TARGETS: Record<string, keyof AuditTarget> = {
  jobs: 'jobId',
  files: 'fileId',
  templates: 'template',
  collections: 'collectionId',
  elements: 'elementId',
  deliveries: 'deliveryId',
};

function intend(operation: string, path: string): RequestHandler {
  const action = actionOf(operation);
  const ids = [...path.matchAll(/([\w-]+)\/:(\w+)/g)].flatMap(([, kind = '', name = '']) =>
    TARGETS[kind] ? [{ field: TARGETS[kind], name }] : [],
  );
  return (request, _response, next) => {
    const target = Object.fromEntries(ids.map(({ field, name }) => [field, request.params[name]]));
    visitOf(request)?.intend(operation, action, target);
    next('router');
  };
}

/** Tells the audit trail what a REST request is for, ahead of the checks that may refuse it before its route. */
export function auditRoutes(): RequestHandler {
  const router = Router();
  for (const route of Object.values(ROUTES).flat()) {
    const path = route.path.replace(PATH_NAME, ':$1');
    router[route.method](path, intend(route.name, path));
  }
  for (const { method, path, operationId } of JADICE_ROUTES)
    router[method](BASE_PATH + path, intend(operationId, path));
  // A router would answer OPTIONS by itself.
  return (request, response, next) => (request.method === 'OPTIONS' ? next() : router(request, response, next));
}
