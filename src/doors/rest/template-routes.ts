import { DocgateError } from '../../errors.ts';
import { presentTemplate } from '../../wire/template.ts';
import { templateListSchema, templateSchema } from '../../wire/views.ts';
import { send } from '../answer.ts';
import { sendProblem } from '../problem.ts';
import { route } from './route.ts';

export const templateRoutes = [
  route({
    name: 'listTemplates',
    method: 'get',
    path: '/v1/templates',
    summary: 'List the templates',
    responses: { 200: { description: 'The enabled templates.', schema: templateListSchema } },
    handle: ({ response, templates }) =>
      send(response, templateListSchema, { templates: templates.list().map(presentTemplate) }),
  }),
  route({
    name: 'getTemplate',
    method: 'get',
    path: '/v1/templates/{id}',
    summary: 'Get a template with its parameters',
    responses: { 200: { description: 'The template.', schema: templateSchema } },
    handle({ response, path, templates }) {
      try {
        send(response, templateSchema, presentTemplate(templates.get(path.id)));
      } catch (error) {
        if (!(error instanceof DocgateError)) throw error;
        sendProblem(response, 404, error);
      }
    },
  }),
];
