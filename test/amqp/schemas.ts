import { createRequire } from 'node:module';
import { Ajv } from 'ajv';

/** What is wrong with a value, by a JSON Schema of draft 7. */
export function schemaFaults(schema: object, value: unknown): unknown[] {
  // The AsyncAPI schema brings its own copy of the meta-schema.
  const ajv = new Ajv({ strict: false, meta: false, validateSchema: false, validateFormats: false });
  return ajv.validate(schema, value) ? [] : ajv.errors!;
}

export function asyncApiFaults(document: unknown): unknown[] {
  return schemaFaults(createRequire(import.meta.url)('@asyncapi/specs/schemas/3.0.0.json'), document);
}
