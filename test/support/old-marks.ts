import { join } from 'node:path';
import { ROOT, run } from './command.ts';
import type { Gateway } from './gateway.ts';

// In a process of its own: the driver lets go of the file only when that ends.
const RUN_IN_SQLITE = `const [, driver, file, sql] = process.argv; new (require(driver))(file).exec(sql)`;

/** Leaves these collections and their exports as release 0.1.0 stored them, with no word of a layout. Ends the gateway. */
export async function forgetLayouts(gateway: Gateway, ids: string[]): Promise<void> {
  await gateway.terminate();
  const list = ids.map((id) => `'${id}'`).join();
  const sql = `update collections set bindings = null where id in (${list});
    update jobs set dossier = json_remove(dossier, '$.marks', '$.originals') where dossier ->> 'collectionId' in (${list})`;
  const database = join(gateway.dataDir, 'docgate.db');
  const outcome = await run(process.execPath, ['-e', RUN_IN_SQLITE, join(ROOT, 'node_modules/libsql'), database, sql]);
  expect(outcome).toMatchObject({ code: 0 });
}
