// The build parses the built-in templates and collection types, which saves every start 70 ms.
import { readFileSync } from 'node:fs';
import { packageFile } from '../../package-files.ts';

let jsonByText: Map<string, string> | undefined;

/** The data of a YAML text as JSON, if the build has seen this very text. */
export function shippedJson(text: string): string | undefined {
  jsonByText ??= new Map(JSON.parse(readFileSync(packageFile('dist/shipped-yaml.json'), 'utf8')) as [string, string][]);
  return jsonByText.get(text);
}
