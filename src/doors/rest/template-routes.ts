import type { Request, Response } from 'express';
import { z } from 'zod';
import { DocgateError } from '../../errors.ts';
import { TemplateError } from '../../jobs/index.ts';
import { named } from '../../wire/components.ts';
import { flag, validate } from '../../wire/request.ts';
import { presentTemplate } from '../../wire/template.ts';
import { templateListSchema, templateSchema } from '../../wire/views.ts';
import { send } from '../http/answer.ts';
import { sendProblem } from '../http/problem.ts';
import { readBody, readText } from '../http/request-body.ts';
import { route } from './route.ts';

const sourceSchema = named('TemplateSource', z.strictObject({ source: z.string().describe('The YAML text.') }));
const switchSchema = named('TemplateSwitch', z.strictObject({ enabled: flag }));
const FOR_ADMINS = { 403: 'The caller is no admin.' };
const TEMPLATE = { description: 'The template.', schema: templateSchema };

async function readSource(request: Request): Promise<string> {
  return request.is(['json', 'xml']) ? validate(sourceSchema, await readBody(request)).source : readText(request);
}

/** Here an unknown template is the resource that is missing, not a fault of the request. */
async function answering(response: Response, work: () => Promise<void>): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (error instanceof TemplateError) return sendProblem(response, 400, error, { faults: error.faults });
    if (!(error instanceof DocgateError) || error.code !== 'UNKNOWN_TEMPLATE') throw error;
    sendProblem(response, 404, error);
  }
}

export const templateRoutes = [
  route({
    name: 'listTemplates',
    method: 'get',
    path: '/v1/templates',
    summary: 'List the templates',
    query: z.object({ all: z.stringbool().optional().describe('For an admin: the disabled ones too.') }),
    responses: { 200: { description: 'The enabled templates.', schema: templateListSchema } },
    async handle({ response, caller, query, templates }) {
      const listed = await templates.list(query.all ? caller : undefined);
      send(response, templateListSchema, { templates: listed.map((template) => presentTemplate(template)) });
    },
  }),
  route({
    name: 'getTemplate',
    method: 'get',
    path: '/v1/templates/{id}',
    summary: 'Get a template with its parameters; for an admin, with its source',
    query: z.object({ all: z.stringbool().optional().describe('For an admin: even if it is disabled.') }),
    responses: { 200: TEMPLATE },
    handle: ({ response, caller, path, query, templates }) =>
      answering(response, async () => {
        const template = await templates.get(path.id, query.all ? caller : undefined);
        send(response, templateSchema, presentTemplate(template, caller));
      }),
  }),
  route({
    name: 'saveTemplate',
    method: 'put',
    path: '/v1/templates/{id}',
    summary: 'Create or change a template, for the whole cluster',
    query: z.object({ check: z.stringbool().optional().describe('Only check it.') }),
    body: { schema: sourceSchema, bare: true },
    responses: { 200: TEMPLATE, 201: TEMPLATE, ...FOR_ADMINS },
    handle: ({ request, response, caller, path, query, templates }) =>
      answering(response, async () => {
        if (query.check) caller.visit?.intend('checkTemplate', 'access', { template: path.id });
        const source = await readSource(request);
        const { template, created } = query.check
          ? { template: templates.check(caller, path.id, source), created: false }
          : await templates.save(caller, path.id, source);
        send(response.status(created ? 201 : 200), templateSchema, presentTemplate(template, caller));
      }),
  }),
  route({
    name: 'switchTemplate',
    method: 'patch',
    path: '/v1/templates/{id}',
    summary: 'Enable or disable a template',
    body: { schema: switchSchema },
    responses: { 200: TEMPLATE, ...FOR_ADMINS },
    handle: ({ request, response, caller, path, templates }) =>
      answering(response, async () => {
        const { enabled } = validate(switchSchema, await readBody(request));
        send(response, templateSchema, presentTemplate(await templates.setEnabled(caller, path.id, enabled), caller));
      }),
  }),
  route({
    name: 'deleteTemplate',
    method: 'delete',
    path: '/v1/templates/{id}',
    summary: 'Drop a stored template, or the changes to one from a file',
    responses: { 204: { description: 'It is dropped.' }, 409: 'It comes from a file.', ...FOR_ADMINS },
    handle: ({ response, caller, path, templates }) =>
      answering(response, async () => {
        await templates.remove(caller, path.id);
        response.status(204).end();
      }),
  }),
];
