import { exportSchema } from '../../wire/export.ts';
import { parseIdempotencyKey, validate } from '../../wire/request.ts';
import { jobSchema } from '../../wire/views.ts';
import { readBody } from '../http/request-body.ts';
import { sendAccepted } from './job-routes.ts';
import { route } from './route.ts';
import { expectedVersions, IF_MATCH, STALE } from './versions.ts';

export const exportRoutes = [
  route({
    name: 'exportCollection',
    method: 'post',
    path: '/v1/collections/{id}/export',
    summary: 'Export a view of a collection, as a job',
    headers: {
      'Idempotency-Key': 'A repeat under this key gives the same job, as long as the view is the same.',
      ...IF_MATCH,
    },
    body: { schema: exportSchema, example: { template: 'x2pdf', tableOfContents: true }, optional: true },
    responses: {
      202: { description: 'The job is stored.', schema: jobSchema, headers: ['Location'] },
      409: 'The view is empty or holds the original of a redacted document, or the idempotency key is taken.',
      ...STALE,
    },
    async handle(call) {
      const { request, caller, path } = call;
      const idempotencyKey = parseIdempotencyKey(request.get('idempotency-key'));
      const options = validate(exportSchema, await readBody(request, { ifEmpty: {} }));
      const expected = expectedVersions(request);
      sendAccepted(call, await call.exports.start(caller, path.id, { ...options, idempotencyKey, expected }));
    },
  }),
];
