import { Command } from 'commander';
import type { Flags } from './run-convert.ts';

export function convertCommand(): Command {
  return new Command('convert')
    .description('convert files without a server')
    .argument('<file...>', 'the inputs, in order')
    .requiredOption('-o, --output <out>', 'the result file, with any further results beside it, or a folder')
    .option('-t, --template <template>', 'the template to run', 'x2pdf')
    .option('-p, --param <name=value>', 'a template parameter; repeat for more', (pair, pairs: string[] = []) => [
      ...pairs,
      pair,
    ])
    .option('--json', 'print results, contents and warnings as JSON')
    .action(async (files: string[], flags: Flags) => (await import('./run-convert.ts')).runConvert(files, flags));
}
