import { text } from 'node:stream/consumers';
import { v7 as uuid } from 'uuid';
import { createLogger } from '../logging.ts';
import type { Settings } from '../settings.ts';
import type { Volume } from '../store/files/file-store.ts';
import { Inventory, isImplausible } from '../store/files/inventory.ts';
import { forgetKey } from '../store/keys/forget-key.ts';
import { databaseNameOf, openStore, type Store } from '../store/store.ts';
import { fail, ok, warn, type Finding } from './findings.ts';

const MOST_NAMED = 20;

/** What the operator asks the doctor to change. */
export interface Repairs {
  pair?: boolean;
  removeOrphans?: boolean;
  forgetKey?: boolean;
}

async function tryWriting(volume: Volume): Promise<Finding> {
  await volume.prepare();
  const probe = uuid();
  await volume.write(probe, [Buffer.from(probe)]);
  const readBack = await text(await volume.read(probe));
  await volume.remove(probe);
  if (readBack !== probe) throw new Error('The file store gave back other bytes than it was given.');
  return ok('files', `${volume.location}: written, read and removed`);
}

async function compare({ fileRecords, volume }: Store): Promise<Finding[]> {
  const inventory = new Inventory(fileRecords, volume);
  const [survey, missing] = [await inventory.survey(), await inventory.missing()];
  const findings: Finding[] = [];
  if (missing.length === 0) findings.push(ok('records', `each has its file; files stored: ${survey.files}`));
  else findings.push(fail('records', `Records without a file: ${missing.length}. Restore the files from a backup.`));
  for (const id of missing.slice(0, MOST_NAMED)) {
    const record = await fileRecords.get(id);
    findings.push(fail('records', `${id} is missing: ${JSON.stringify(record?.name)} of client ${record?.client}`));
  }
  if (survey.orphans.length === 0) return findings;
  const count = `Files without a record: ${survey.orphans.length} of ${survey.files}.`;
  const held = 'That is too many to be swept. Restore a newer database, or run "docgate doctor --remove-orphans".';
  return [
    ...findings,
    isImplausible(survey)
      ? warn('records', `${count} ${held}`)
      : ok('records', `${count} They are swept after DOCGATE_ORPHAN_AGE.`),
  ];
}

async function removeOrphans({ retention }: Store, { orphanAge }: Settings): Promise<Finding> {
  const removed = await retention.removeOrphans(Date.now() - orphanAge, { howeverMany: true });
  return ok('records', `removed files without a record, older than DOCGATE_ORPHAN_AGE: ${removed}`);
}

function checkKey({ database: { keyring }, keys }: Store): Finding {
  const lack = keys.lack();
  if (lack) return (keyring.lacksKey ? fail : warn)('secrets', lack);
  if (!keyring.current) return ok('secrets', 'no key yet: the next "docgate serve" encrypts them');
  return ok('secrets', `encrypted with the key ${keyring.current.id}`);
}

async function giveUpKey({ database, keys }: Store): Promise<Finding[]> {
  if (!database.keyring.lacksKey) return [ok('secrets', 'no key is missing, so none was forgotten')];
  const [holder] = keys.holdersOfKey();
  if (holder) return [fail('secrets', `The key is not lost, so it was not forgotten: a ${holder} runs with it.`)];
  const { failedJobs, clients, templates } = await forgetKey(database);
  await keys.read();
  return [
    'The key is forgotten. Links that were given out no longer work.',
    'Callers without a client record have a new webhook secret, which "docgate webhook-secret" shows.',
    ...(failedJobs > 0 ? [`Jobs that failed for want of their password, and keep their inputs: ${failedJobs}.`] : []),
    ...clients.map((name) => `Callbacks of "${name}" wait until you run "docgate clients rotate ${name}".`),
    ...templates.map((id) => `The template "${id}" is refused until it is stored again or deleted.`),
  ].map((text) => warn('secrets', text));
}

export async function checkStore(settings: Settings, repairs: Repairs): Promise<Finding[]> {
  const store = await openStore(settings, createLogger('silent'), repairs.pair ? 'repair' : 'doctor');
  try {
    if (repairs.pair) await store.pairing.overrule();
    const verdict = await store.pairing.verdict();
    const pair = verdict.kind === 'paired' ? `both have the identity ${verdict.identity}` : undefined;
    return [
      ok('database', `${databaseNameOf(settings)}, ${await store.jobs.countQueued()} jobs queued`),
      await tryWriting(store.volume),
      ok('pairing', pair ?? 'none yet: the first "docgate serve" pairs the database with the file store'),
      ...(repairs.forgetKey ? await giveUpKey(store) : []),
      checkKey(store),
      ...(repairs.removeOrphans ? [await removeOrphans(store, settings)] : []),
      ...(await compare(store)),
    ];
  } finally {
    await store.database.close();
  }
}
