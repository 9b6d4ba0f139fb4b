import { z } from 'zod';
import { manifest } from '../../package-files.ts';
import { componentSchemas, nameOf } from '../../wire/components.ts';
import { problemSchema } from '../../wire/views.ts';
import { itemName } from '../../wire/write-xml.ts';
import { rootName } from '../http/answer.ts';
import { PROBLEM_NAMESPACE } from '../http/problem.ts';
import { PATH_NAME, type Answer, type Answers, type DocumentedBody, type Route } from './route.ts';

const TEXT = { type: 'string' };
const BYTES = { schema: { type: 'string', format: 'binary' } };

function refer(schema: z.ZodType): object {
  return { schema: { $ref: `#/components/schemas/${nameOf(schema)}` } };
}

function jsonOrXml(schema: z.ZodType | undefined, prefix: string = ''): object | undefined {
  return schema && { [`application/${prefix}json`]: refer(schema), [`application/${prefix}xml`]: refer(schema) };
}

function describeAnswer(answer: Answer | string): object {
  if (typeof answer === 'string') return { description: answer, content: jsonOrXml(problemSchema, 'problem+') };
  const { description, schema, mediaType, headers } = answer;
  return {
    description,
    headers: headers && Object.fromEntries(headers.map((name) => [name, { required: true, schema: TEXT }])),
    content: mediaType ? { [mediaType]: mediaType === '*/*' ? BYTES : {} } : jsonOrXml(schema),
  };
}

function describeBody({ schema, example, form, bare, optional }: DocumentedBody): object {
  return {
    required: !optional,
    content: {
      ...(form && { 'multipart/form-data': refer(form) }),
      ...jsonOrXml(schema),
      ...(schema && example && { 'application/json': { ...refer(schema), example } }),
      ...(bare && { 'application/octet-stream': BYTES }),
    },
  };
}

function describeParameters({ path, query = z.object({}), headers = {} }: Route): object[] {
  const { properties = {}, required = [] } = z.toJSONSchema(query, { io: 'input' });
  return [
    ...[...path.matchAll(PATH_NAME)].map(([, name]) => ({ name, in: 'path', required: true, schema: TEXT })),
    ...Object.entries(properties).map(([name, schema]) => ({
      name,
      in: 'query',
      description: typeof schema === 'object' ? schema.description : undefined,
      required: required.includes(name),
      schema,
    })),
    ...Object.entries(headers).map(([name, description]) => ({ name, in: 'header', description, schema: TEXT })),
  ];
}

/** The problems that follow from a route's shape, so that no route has to list them. */
function usualProblems({ path, query, body, public: open }: Route): Answers {
  const problems: Answers = open ? {} : { 401: 'The credentials are missing or wrong.' };
  if (query ?? body) problems[400] = 'The request is not valid.';
  if (path.includes('{')) problems[404] = 'There is no such thing, or no longer.';
  if (body) problems[413] = 'The request is too large.';
  return problems;
}

function describeRoute(route: Route, heading: string): object {
  const answers = Object.entries({ ...usualProblems(route), ...route.responses, default: 'Another problem.' });
  return {
    operationId: route.name,
    summary: route.summary,
    tags: [heading],
    security: route.public ? [{}, { bearer: [] }] : undefined,
    parameters: describeParameters(route),
    requestBody: route.body && describeBody(route.body),
    responses: Object.fromEntries(answers.map(([status, answer]) => [status, describeAnswer(answer)])),
  };
}

/** The named schemas, with the element names that they have in XML. */
function describeSchemas(): object {
  const schemas = componentSchemas();
  for (const [name, schema] of Object.entries(schemas)) {
    schema.xml = { name: rootName(name), namespace: name === nameOf(problemSchema) ? PROBLEM_NAMESPACE : undefined };
    for (const [field, list] of Object.entries(schema.properties ?? {})) {
      if (typeof list !== 'object' || list.type !== 'array') continue;
      list.xml = { wrapped: true };
      list.items = Object.assign({ xml: { name: itemName(field, rootName(name)) } }, list.items);
    }
  }
  return schemas;
}

export function openApiDocument(routes: Record<string, Route[]>, base: string): object {
  const { version, description } = manifest();
  const paths: Record<string, Record<string, object>> = {};
  for (const [heading, group] of Object.entries(routes)) {
    for (const route of group) (paths[route.path] ??= {})[route.method] = describeRoute(route, heading);
  }
  return {
    openapi: '3.1.0',
    info: { title: 'docgate', version, description },
    servers: [{ url: base }],
    tags: Object.keys(routes).map((name) => ({ name })),
    paths,
    security: [{ bearer: [] }, { basic: [] }],
    components: {
      schemas: describeSchemas(),
      securitySchemes: {
        bearer: {
          type: 'http',
          scheme: 'bearer',
          description: 'An API key or an OAuth 2 token. Not needed while no client is configured.',
        },
        basic: { type: 'http', scheme: 'basic', description: "The client's name and API key." },
      },
    },
  };
}
