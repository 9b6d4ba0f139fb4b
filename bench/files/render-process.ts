// A process that renders a PDF to TIFF on a given number of cores, whenever it is asked to.
import { mkdtempSync } from 'node:fs';
import type { Rendered } from './render-scaling.ts';

interface Converter {
  cores: number;
  convert(conversion: object): Promise<{ results: [{ path: string }] }>;
}

function built<Exports>(name: string): Promise<Exports> {
  // Relative to bench/dist/files, where this file runs.
  return import(`../../../dist/${name}.js`) as Promise<Exports>;
}

const [path = '', cores] = process.argv.slice(2);
const { Converter } = await built<{ Converter: new () => Converter }>('convert/converter');
const templates = await built<{ loadTemplate(id: string): Promise<object> }>('convert/templates/templates');
const settings = await built<{ readSettings(env: object): object }>('settings');
const template = await templates.loadTemplate('x2tiff');
const converter = new Converter();
converter.cores = Number(cores);

async function render(): Promise<Rendered> {
  const { results } = await converter.convert({
    template,
    parameters: {},
    inputs: [{ name: 'pages.pdf', path }],
    workDir: mkdtempSync(`${path}-`),
    limits: settings.readSettings({}),
  });
  return { path: results[0].path, peakMemory: 1024 * process.resourceUsage().maxRSS };
}

process.on('message', () => void render().then((rendered) => process.send?.(rendered)));
