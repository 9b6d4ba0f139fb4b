import { createRequire } from 'node:module';
import type * as Yaml from 'yaml';

/** Loaded at first use. Most processes read only the YAML that the build has parsed for them. */
export function yamlLibrary(): typeof Yaml {
  return createRequire(import.meta.url)('yaml') as typeof Yaml;
}
