import formats from 'ajv-formats';
import { Ajv2020 } from 'ajv/dist/2020.js';
import type { Gateway } from '../support/gateway.ts';
import type { JobView } from '../support/rest.ts';

interface Described {
  headers?: Record<string, unknown>;
  content?: Record<string, { schema?: { $ref?: string } }>;
}

export interface OpenApi {
  openapi: string;
  paths: Record<string, Record<string, { operationId: string; responses: Record<string, Described> }>>;
  components: { schemas: Record<string, object> };
}

export interface Answer<Body> {
  status: number;
  headers: Headers;
  text: string;
  body: Body;
}

export type Api = Awaited<ReturnType<typeof apiOf>>;

/** The document allows fields that it does not name, so that clients survive additions. The tests do not. */
function closed(_key: string, value: { type?: unknown; properties?: unknown } | null) {
  return value?.type === 'object' && value.properties ? { additionalProperties: false, ...value } : value;
}

/** A client that holds every answer against the gateway's own OpenAPI document. */
export async function apiOf(gateway: Gateway) {
  const document = JSON.parse(await (await fetch(`${gateway.url}/openapi.json`)).text(), closed) as OpenApi;
  const ajv = new Ajv2020({ strict: false });
  formats.default(ajv).addSchema(document, 'api');

  function expectValid(reference: string, value: unknown) {
    const validate = ajv.getSchema(`api${reference}`)!;
    expect(validate(value) ? [] : validate.errors).toEqual([]);
  }

  async function call<Body = JobView>(
    method: string,
    path: string,
    body?: unknown,
    headers: Record<string, string> = {},
  ): Promise<Answer<Body>> {
    const raw = body === undefined || body instanceof FormData || typeof body === 'string';
    const response = await fetch(gateway.url + path, {
      method,
      body: raw ? body : JSON.stringify(body),
      headers: raw ? headers : { 'content-type': 'application/json', ...headers },
    });
    const text = await response.text();
    const [, operations] = Object.entries(document.paths).find(([pattern]) =>
      new RegExp(`^${pattern.replace(/\{\w+\}/g, '[^/]+')}(\\?|$)`).test(path),
    )!;
    const described = operations[method.toLowerCase()]!.responses[response.status];
    if (!described) throw new Error(`${method} ${path} answered ${response.status}, which is not described: ${text}`);
    expect(Object.keys(described.headers ?? {}).filter((name) => !response.headers.has(name))).toEqual([]);
    const type = response.headers.get('content-type')?.split(';')[0] ?? '';
    const content = described.content?.[type] ?? described.content?.['*/*'];
    expect({ type, described: content !== undefined }).toEqual({ type, described: type !== '' });
    const parsed = (type.endsWith('json') ? JSON.parse(text) : undefined) as Body;
    if (parsed && content?.schema?.$ref) expectValid(content.schema.$ref, parsed);
    return { status: response.status, headers: response.headers, text, body: parsed };
  }

  return { document, call, expectValid };
}
