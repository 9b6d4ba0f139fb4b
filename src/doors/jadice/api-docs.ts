import { Router } from 'express';
import { sendSwaggerPage } from '../http/swagger-ui.ts';

/** Requests go to wherever the page came from. Its `?url=` is not read, so that no link can make it show a foreign API. */
const START_SCRIPT = `const root = new URL('..', document.currentScript.src);
const place = { schemes: [root.protocol.slice(0, -1)], host: root.host, basePath: root.pathname.slice(0, -1) };
fetch(root + 'swagger.json')
  .then((response) => response.json())
  .then((api) => SwaggerUIBundle({ dom_id: '#api', spec: { ...api, ...place }, validatorUrl: null }));
`;

/** Swagger UI at jadice server's address for it, with the library that `/docs` serves. */
export function apiDocsRoutes(): Router {
  return Router()
    .get('/api-docs', (request, response) => {
      const up = request.path.endsWith('/') ? '../' : '';
      sendSwaggerPage(response, `${up}../docs/`, `${up}api-docs/start.js`);
    })
    .get('/api-docs/start.js', (_request, response) => void response.type('js').send(START_SCRIPT));
}
