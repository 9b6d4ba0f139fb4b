import { text } from 'node:stream/consumers';
import { v7 as uuid } from 'uuid';
import { createLogger } from '../logging.ts';
import type { Settings } from '../settings.ts';
import type { Volume } from '../store/files/file-store.ts';
import { Inventory, isImplausible } from '../store/files/inventory.ts';
import { databaseNameOf, openStore, type Store } from '../store/store.ts';
import { fail, ok, warn, type Finding } from './findings.ts';

const MOST_NAMED = 20;

/** What the operator asks the doctor to change. */
export interface Repairs {
  pair?: boolean;
  removeOrphans?: boolean;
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
      ...(repairs.removeOrphans ? [await removeOrphans(store, settings)] : []),
      ...(await compare(store)),
    ];
  } finally {
    await store.database.close();
  }
}
