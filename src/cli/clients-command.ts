import { Option, type Command } from 'commander';
import type * as actions from './clients.ts';

const WEEK = 7 * 86_400_000;
const REPLY_QUEUES = 'the only queues that its replies may go to, such as "claims.*,@temporary"; "*" allows all';
const load = (): Promise<typeof actions> => import('./clients.ts');

async function parseOverlap(text: string | undefined, command: Command): Promise<number> {
  if (text === undefined) return WEEK;
  if (/^0[a-z]*$/.test(text)) return 0;
  const parsed = (await import('../setting-values.ts')).duration.safeParse(text);
  return parsed.data ?? command.error(`error: --overlap: ${parsed.error?.issues[0]?.message}`);
}

export function addClientsCommands(program: Command): void {
  const clients = program.command('clients').description('manage the clients and their keys');
  const json = new Option('--json', 'print JSON');
  clients
    .command('add <name>')
    .description('add a client, and print its apiKey and webhookSecret once')
    .option('--admin', "sees every client's jobs and manages templates")
    .option('--subject <dn>', 'a certificate with this subject, from DOCGATE_TLS_CLIENT_CA, also signs it in')
    .option('--reply-queues <patterns>', REPLY_QUEUES)
    .addOption(json)
    .action(async (name: string, options: object) => (await load()).add(name, options));
  clients
    .command('set <name>')
    .description('change a client')
    .requiredOption('--reply-queues <patterns>', REPLY_QUEUES)
    .action(async (name: string, options: { replyQueues: string }) => (await load()).set(name, options));
  clients
    .command('list')
    .description('list the clients')
    .addOption(json)
    .action(async (options: object) => (await load()).list(options));
  clients
    .command('rotate <name>')
    .description('give a client a new apiKey and webhookSecret')
    .option('--overlap <duration>', 'how long the old ones work on; 0 ends them now (default: 7d)')
    .addOption(json)
    .action(async (name: string, options: { overlap?: string }, command: Command) =>
      (await load()).rotate(name, { ...options, overlap: await parseOverlap(options.overlap, command) }),
    );
  clients
    .command('remove <name>')
    .description('remove a client; its jobs stay until they expire')
    .action(async (name: string) => (await load()).remove(name));
  program
    .command('webhook-secret')
    .argument('[name]', 'a client, @admin, or oauth:SUBJECT', 'anonymous')
    .description("print the secret that signs a caller's callbacks")
    .action(async (name: string) => (await load()).showWebhookSecret(name));
}
