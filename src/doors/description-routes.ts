import { Router } from 'express';
import { stringify } from 'yaml';

/** Serves the description of an interface at `{path}.json` and `{path}.yaml`. It is made only when asked for. */
export function descriptionRoutes(path: string, describe: () => object): Router {
  return Router()
    .get(`${path}.json`, (_request, response) => void response.json(describe()))
    .get(`${path}.yaml`, (_request, response) => {
      response.type('application/yaml').send(stringify(describe(), { aliasDuplicateObjects: false }));
    });
}
