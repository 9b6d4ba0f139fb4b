import { z } from 'zod';
import { BASE_PATH, JSON_TYPE, ROUTES, TEXT_TYPE, XML_TYPE, type Route } from './routes.ts';
import { SHAPES } from './shapes.ts';

const PATH_PARAMETER = /:(\w+)/g;
const STATUS = { get: 200, post: 201, delete: 204 };
const FILE_FIELD = { name: 'file', in: 'formData', type: 'file', required: true };

function schemaOf(shape: NonNullable<Route['gives']>): object {
  return shape === 'bytes' ? { type: 'file' } : { $ref: `#/definitions/${shape}` };
}

function operationOf({ method, path, operationId, summary, takes, gives }: Route): object {
  const ids = [...path.matchAll(PATH_PARAMETER)].map(([, name]) => ({
    name,
    in: 'path',
    type: 'string',
    required: true,
  }));
  const body =
    takes && (takes === 'form' ? FILE_FIELD : { name: 'body', in: 'body', required: true, schema: schemaOf(takes) });
  const shaped = [JSON_TYPE, XML_TYPE, ...(method === 'post' ? [TEXT_TYPE] : [])];
  return {
    operationId,
    summary,
    consumes: takes && (takes === 'form' ? ['multipart/form-data'] : [JSON_TYPE, XML_TYPE]),
    produces: gives && (gives === 'bytes' ? ['*/*'] : shaped),
    parameters: body ? [...ids, body] : ids,
    responses: {
      [STATUS[method]]: { description: 'Done.', schema: gives && schemaOf(gives) },
      default: { description: 'A problem document (RFC 9457) with a `code`.' },
    },
  };
}

function definitionOf(shape: z.ZodType): object {
  return z.toJSONSchema(shape, {
    target: 'openapi-3.0',
    io: 'input',
    // Swagger 2.0 has no unions. The only one is a parameter's value, which can always be given as text.
    override({ jsonSchema }): void {
      if (!jsonSchema.anyOf) return;
      delete jsonSchema.anyOf;
      jsonSchema.type = 'string';
    },
  });
}

/** In Swagger 2.0, which the generators of jadice server's time read. */
export function swaggerDocument(publicUrl: string): object {
  const { protocol, host, pathname } = new URL(publicUrl + BASE_PATH);
  const paths: Record<string, Record<string, object>> = {};
  for (const route of ROUTES)
    (paths[route.path.replace(PATH_PARAMETER, '{$1}')] ??= {})[route.method] = operationOf(route);
  return {
    swagger: '2.0',
    info: { title: 'docgate for clients of jadice server', version: '1' },
    schemes: [protocol.replace(':', '')],
    host,
    basePath: pathname,
    paths,
    definitions: Object.fromEntries(Object.entries(SHAPES).map(([name, shape]) => [name, definitionOf(shape)])),
  };
}
