import type { Request, Response } from 'express';
import type { z } from 'zod';
import { nameOf } from '../../wire/components.ts';
import { writeXml } from '../../wire/write-xml.ts';

const JSON_TYPES = ['application/json', 'application/problem+json'];
const XML_TYPES = ['application/xml', 'text/xml', 'application/problem+xml'];

/** The offer that `Accept` likes best. Java clients name a charset there, which a bare type would not match. */
export function preferredType(request: Request, offers: string[]): string | undefined {
  const chosen = request.accepts(offers.map((type) => `${type};charset=utf-8`));
  return chosen ? chosen.split(';')[0] : undefined;
}

/** `Accept` decides; where it leaves the choice, the answer is in the format of the request. */
export function wantsXml(request: Request): boolean {
  const sentXml = Boolean(request.is(XML_TYPES));
  // A browser names XML above JSON without meaning it.
  if (request.get('accept')?.includes('text/html')) return sentXml;
  const offered = sentXml ? [...XML_TYPES, ...JSON_TYPES] : [...JSON_TYPES, ...XML_TYPES];
  return preferredType(request, offered)?.includes('xml') ?? sentXml;
}

/** The root element for the schema of this name. */
export function rootName(schemaName: string): string {
  return schemaName.replace(/^./, (first) => first.toLowerCase());
}

/** Answers in JSON or XML. */
export function send<Body extends object>(response: Response, schema: z.ZodType<Body>, body: NoInfer<Body>): void {
  response.vary('Accept');
  if (wantsXml(response.req)) response.type('application/xml').send(writeXml(rootName(nameOf(schema)), body));
  else response.json(body);
}
