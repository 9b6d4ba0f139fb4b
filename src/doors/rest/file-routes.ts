import { Router } from 'express';
import type { Caller } from '../../jobs/index.ts';
import type { DoorContext } from '../context.ts';
import { sendFile } from '../download.ts';
import { callerOf } from '../http.ts';
import { readFile } from './requests.ts';

/** Stands in for whoever holds a valid link, for the one file that it names. */
const LINK_HOLDER: Caller = { name: '', admin: true };

export function fileRoutes({ files, addresses }: DoorContext): Router {
  const routes = Router();

  routes.post('/v1/files', async (request, response) => {
    const file = await files.receive(async (intake) => {
      const { name, upload } = await readFile(request, intake);
      return files.add(callerOf(request), name, upload);
    });
    response.status(201).location(addresses.file(file.fileId)).json(file);
  });

  routes.get('/v1/files/:id', async (request, response) => {
    const { id } = request.params;
    const { expires, signature } = request.query;
    const signed = typeof signature === 'string';
    if (signed) addresses.checkSignature(id, typeof expires === 'string' ? expires : '', signature);
    await sendFile(request, response, files, await files.get(signed ? LINK_HOLDER : callerOf(request), id));
  });

  routes.delete('/v1/files/:id', async (request, response) => {
    await files.remove(callerOf(request), request.params.id);
    response.status(204).end();
  });

  routes.post('/v1/files/:id/link', async (request, response) => {
    const { fileId } = await files.get(callerOf(request), request.params.id);
    response.json(addresses.signedFile(fileId));
  });

  return routes;
}
