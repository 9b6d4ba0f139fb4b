import { join } from 'node:path';
import type { Parameters } from '../../src/convert/templates/template.ts';
import { built } from '../support/built.ts';
import { folderWith } from './harness.ts';

const { Converter } = await built<typeof import('../../src/convert/converter.ts')>('convert/converter.js');
const { loadTemplates } = await built<typeof import('../../src/convert/templates/templates.ts')>(
  'convert/templates/templates.js',
);
const { readSettings } = await built<typeof import('../../src/settings.ts')>('settings.js');

/** Converts one file at a time, with engines that stay warm until the tests of this file have ended. */
export function warmConverter() {
  const converter = new Converter();
  afterAll(() => converter.close());
  return async (name: string, content: Buffer | string, parameters: Parameters = {}, engineTimeout = 60_000) => {
    const { results, contents, warnings } = await converter.convert({
      template: (await loadTemplates()).get('x2pdf')!,
      parameters,
      inputs: [{ name, path: join(folderWith({ input: content }), 'input') }],
      workDir: folderWith({}),
      limits: { ...readSettings(), engineTimeout },
    });
    return { pdf: results[0]!.path, contents, warnings };
  };
}
