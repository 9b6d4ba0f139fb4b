import { Router } from 'express';
import type { DoorContext } from '../context.ts';
import { descriptionRoutes } from '../http/description-routes.ts';
import { callerOf } from '../http/exchange.ts';
import { problemHandler } from '../http/problem.ts';
import { apiDocsRoutes } from './api-docs.ts';
import { ROUTES } from './routes.ts';
import { swaggerDocument } from './swagger.ts';

/** The REST interface of jadice server, to be mounted at `/jadiceServer`. */
export function jadiceDoor(context: DoorContext): Router {
  const door = Router();
  for (const route of ROUTES) {
    door[route.method](route.path, async (request, response) => {
      // Before the body is read.
      const { visit } = callerOf(request);
      await route.handle({ ...context, request, response });
      visit?.succeeded();
    });
  }
  door.use(descriptionRoutes('/swagger', () => swaggerDocument(context.addresses.base)));
  door.use(apiDocsRoutes());
  return door.use(problemHandler(context.log));
}
