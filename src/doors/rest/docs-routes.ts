import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { DocgateError } from '../../errors.ts';
import type { Addresses } from '../../wire/addresses.ts';
import { DESCRIPTION_FORMATS, sendDescription } from '../http/description-routes.ts';
import { sendSwaggerPage } from '../http/swagger-ui.ts';
import { openApiDocument } from './openapi.ts';
import { route, type Route } from './route.ts';

// The package is pinned to its last release without install-time telemetry.
const SWAGGER_FILES = ['swagger-ui.css', 'swagger-ui-bundle.js'];

/** Requests go to wherever the page came from, which need not be the public address. */
const START_SCRIPT = `const root = new URL('..', document.currentScript.src).href.slice(0, -1);
fetch(root + '/openapi.json')
  .then((response) => response.json())
  .then((api) => SwaggerUIBundle({ dom_id: '#api', spec: { ...api, servers: [{ url: root }] }, validatorUrl: null }));
`;

async function pageFile(name: string): Promise<Buffer | string> {
  if (name === 'start.js') return START_SCRIPT;
  if (!SWAGGER_FILES.includes(name)) throw new DocgateError('NOT_FOUND', `The page /docs has no file "${name}".`);
  return readFile(createRequire(import.meta.url).resolve(`swagger-ui-dist/${name}`));
}

/** `allRoutes` is a function because these routes are among them. */
export function docsRoutes(allRoutes: () => Record<string, Route[]>): Route[] {
  const documents = new WeakMap<Addresses, object>();

  function documentFor(addresses: Addresses): object {
    const document = documents.get(addresses) ?? openApiDocument(allRoutes(), addresses.base);
    documents.set(addresses, document);
    return document;
  }

  return [
    ...DESCRIPTION_FORMATS.map((format) =>
      route({
        name: format === 'json' ? 'getOpenApiJson' : 'getOpenApiYaml',
        method: 'get',
        path: `/openapi.${format}`,
        summary: `Get this document in ${format.toUpperCase()}`,
        public: true,
        responses: { 200: { description: 'OpenAPI 3.1.', mediaType: `application/${format}` } },
        handle: ({ response, addresses }) => sendDescription(response, format, documentFor(addresses)),
      }),
    ),
    route({
      name: 'getDocs',
      method: 'get',
      path: '/docs',
      summary: 'Read and try the API in a browser',
      public: true,
      responses: { 200: { description: 'The page.', mediaType: 'text/html' } },
      handle({ request, response }): void {
        const folder = request.path.endsWith('/') ? '' : 'docs/';
        sendSwaggerPage(response, folder, `${folder}start.js`);
      },
    }),
    route({
      name: 'getDocsFile',
      method: 'get',
      path: '/docs/{name}',
      summary: 'Get a script or style sheet of that page',
      public: true,
      responses: { 200: { description: 'The file.', mediaType: '*/*' } },
      async handle({ response, path }) {
        const content = await pageFile(path.name);
        response.type(path.name).send(content);
      },
    }),
  ];
}
