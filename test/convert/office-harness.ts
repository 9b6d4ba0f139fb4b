import { join } from 'node:path';
import type { Parameters } from '../../src/convert/conversion.ts';
import { Converter } from '../../src/convert/converter.ts';
import { loadTemplates } from '../../src/convert/flow/templates.ts';
import { readSettings } from '../../src/settings.ts';
import { folderWith } from './harness.ts';

/** Converts one file at a time, with engines that stay warm until the tests of this file have ended. */
export function warmConverter() {
  const converter = new Converter();
  afterAll(() => converter.close());
  return async (name: string, content: Buffer | string, parameters: Parameters = {}, engineTimeout = 60_000) => {
    const { results, warnings } = await converter.convert({
      template: (await loadTemplates()).get('x2pdf')!,
      parameters,
      inputs: [{ name, path: join(folderWith({ input: content }), 'input') }],
      workDir: folderWith({}),
      limits: { ...readSettings(), engineTimeout },
    });
    return { pdf: results[0]!.path, warnings };
  };
}
