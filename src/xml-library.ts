import { createRequire } from 'node:module';
import type * as FastXmlParser from 'fast-xml-parser';

const load = createRequire(import.meta.url);

/** Loaded at first use, and as its one-file build: importing its many modules would add 70 ms to every start. */
export function xmlLibrary(): typeof FastXmlParser {
  return load('fast-xml-parser') as typeof FastXmlParser;
}
