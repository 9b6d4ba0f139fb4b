#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { DocgateError } from '../errors.ts';
import { manifest } from '../package-files.ts';
import { addClientsCommands } from './clients-command.ts';
import { convertCommand } from './convert.ts';

const WRONG_USAGE = 2;
const { version } = manifest();

const program = new Command('docgate')
  .description('Converts documents to PDF, over SOAP, AMQP, JMS or REST. Settings are DOCGATE_ environment variables.')
  .version(version)
  .exitOverride();

// Each command loads its own code, so that none pays for another's start-up.
program
  .command('serve')
  .description('run the gateway, with DOCGATE_WORKERS converters of its own')
  .action(async () => {
    // V8 frees the chunks of a large upload only when it collects, and would grow its young heap to collect less often.
    (await import('node:v8')).setFlagsFromString('--semi-space-growth-factor=1');
    await (await import('./serve.ts')).serve();
  });
program
  .command('worker')
  .description('run converters only; needs PostgreSQL and RabbitMQ')
  .action(async () => (await import('./worker.ts')).work());
program.addCommand(convertCommand().exitOverride());
program
  .command('doctor')
  .description('check the settings, templates, collection types, engines, fonts, database, files and broker')
  .option('--pair', 'first make this database and this file store a pair, whatever they belonged to')
  .option('--remove-orphans', 'remove old files that the database does not name, however many')
  .option('--forget-key', 'give up a secret key that is lost, and what was encrypted with it')
  .action(async (repairs: object) => (await import('./doctor.ts')).doctor(repairs));
addClientsCommands(program);
program
  .command('templates')
  .description('work with templates')
  .command('check')
  .description('check template files; with none given, the built-in ones and those in DOCGATE_TEMPLATES_DIR')
  .argument('[paths...]', 'files or folders')
  .action(async (paths: string[]) => (await import('./templates.ts')).checkTemplates(paths));

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exit(error.exitCode === 0 ? 0 : WRONG_USAGE);
  console.error('docgate:', error instanceof DocgateError ? error.message : error);
  process.exit(1);
}
