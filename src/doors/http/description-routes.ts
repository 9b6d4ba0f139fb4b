import { Router, type Response } from 'express';
import { yamlLibrary } from '../../yaml-library.ts';

export const DESCRIPTION_FORMATS = ['json', 'yaml'] as const;

export function sendDescription(
  response: Response,
  format: (typeof DESCRIPTION_FORMATS)[number],
  document: object,
): void {
  if (format === 'json') response.json(document);
  else response.type('application/yaml').send(yamlLibrary().stringify(document, { aliasDuplicateObjects: false }));
}

/** Serves the description of an interface at `{path}.json` and `{path}.yaml`. It is made only when asked for. */
export function descriptionRoutes(path: string, describe: () => object): Router {
  const router = Router();
  for (const format of DESCRIPTION_FORMATS) {
    router.get(`${path}.${format}`, (_request, response) => sendDescription(response, format, describe()));
  }
  return router;
}
