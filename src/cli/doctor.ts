import { text } from 'node:stream/consumers';
import { v7 as uuid } from 'uuid';
import { loadTemplates } from '../convert/flow/templates.ts';
import { messageOf } from '../errors.ts';
import { createLogger } from '../logging.ts';
import { readSettings, SETTING_VARIABLES, type Settings } from '../settings.ts';
import { openStore } from '../store/store.ts';
import { connectBroker } from './backend.ts';
import { webhookSecretOf } from './gateway.ts';

/** `warn` is for what docgate can do without. */
interface Finding {
  level: 'ok' | 'warn' | 'FAIL';
  subject: string;
  text: string;
}

interface Check {
  subject: string;
  run(settings: Settings): Promise<Finding[]>;
  remedy: string;
}

const silent = createLogger('silent');
const ok = (subject: string, text: string): Finding => ({ level: 'ok', subject, text });

function checkSettings(): Promise<Finding[]> {
  const set = Object.keys(process.env).filter((name) => /^DOCGATE_(?!SETUP_)/.test(name));
  const unknown = set.filter((name) => !SETTING_VARIABLES.includes(name));
  return Promise.resolve([
    ok('settings', set.length > 0 ? `set: ${set.join(', ')}` : 'all defaults'),
    ...unknown.map((name): Finding => ({
      level: 'warn',
      subject: 'settings',
      text: `${name} is not a setting. See docs/settings.md.`,
    })),
  ]);
}

async function checkTemplates({ templatesDir }: Settings): Promise<Finding[]> {
  return [ok('templates', [...(await loadTemplates(templatesDir)).keys()].join(', '))];
}

async function checkStore(settings: Settings): Promise<Finding[]> {
  const store = await openStore(settings, silent);
  try {
    const probe = uuid();
    await store.files.write(probe, [Buffer.from(probe)]);
    const readBack = await text(await store.files.read(probe));
    await store.files.remove(probe);
    if (readBack !== probe) throw new Error('The file store gave back other bytes than it was given.');
    return [
      ok('database', `SQLite in ${settings.dataDir}, ${await store.jobs.countQueued()} jobs queued`),
      ok('files', 'written, read and removed'),
    ];
  } finally {
    await store.database.close();
  }
}

async function checkBroker(settings: Settings): Promise<Finding[]> {
  const broker = await connectBroker(settings, silent);
  if (!broker) return [ok('broker', 'none: the queue is embedded and the AMQP door is off')];
  const { fault } = broker;
  await broker.close();
  if (fault) throw new Error(`${fault}.`);
  return [ok('broker', 'connected')];
}

const CHECKS: Check[] = [
  { subject: 'settings', run: checkSettings, remedy: '' },
  { subject: 'templates', run: checkTemplates, remedy: 'Check DOCGATE_TEMPLATES_DIR and the files in it.' },
  { subject: 'database', run: checkStore, remedy: 'Check that DOCGATE_DATA_DIR can be written.' },
  { subject: 'broker', run: checkBroker, remedy: 'Start RabbitMQ, or correct DOCGATE_AMQP_URL.' },
];

/** Prints what works and how to mend the rest. Exits with 1 when something that docgate needs does not. */
export async function doctor(): Promise<void> {
  const settings = readSettings();
  for (const check of CHECKS) {
    const findings = await check
      .run(settings)
      .catch((error: unknown): Finding[] => [
        { level: 'FAIL', subject: check.subject, text: `${messageOf(error)} ${check.remedy}` },
      ]);
    for (const { level, subject, text } of findings) {
      console.log(`${level.padEnd(5)} ${subject.padEnd(12)} ${text}`);
      if (level === 'FAIL') process.exitCode = 1;
    }
  }
}

/** Prints the secret that signs the anonymous client's callbacks, which is otherwise only in the database. */
export async function showWebhookSecret(): Promise<void> {
  const settings = readSettings();
  const store = await openStore(settings, silent);
  console.log(`whsec_${(await webhookSecretOf(settings, store)).toString('base64')}`);
  await store.database.close();
}
