// A process that converts a file whenever it is asked to, with no gateway, queue or store around it.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { basename } from 'node:path';

interface Converter {
  convert(conversion: object): Promise<{ results: [{ path: string }] }>;
}

function built<Exports>(name: string): Promise<Exports> {
  // Relative to bench/dist/files, where this file runs.
  return import(`../../../dist/${name}.js`) as Promise<Exports>;
}

const [path = '', templateId = ''] = process.argv.slice(2);
const { Converter } = await built<{ Converter: new () => Converter }>('convert/converter');
const templates = await built<{ loadTemplate(id: string): Promise<object> }>('convert/templates/templates');
const settings = await built<{ readSettings(env: object): object }>('settings');
const converter = new Converter();
const job = {
  template: await templates.loadTemplate(templateId),
  parameters: {},
  inputs: [{ name: basename(path), path }],
  workDir: mkdtempSync(`${path}-`),
  limits: settings.readSettings({}),
};

async function convert(): Promise<Buffer> {
  const { results } = await converter.convert(job);
  const result = readFileSync(results[0].path);
  rmSync(results[0].path);
  return result;
}

process.on('message', () => void convert().then((result) => process.send?.(result)));
