import { join } from 'node:path';
import Sqlite from 'libsql';

/** SQL for the id that a clone has in place of `id`. Ids begin with their time, so clones are older than all else. */
function cloned(id: string): string {
  return `printf('%08x', clone) || substr(${id}, 9)`;
}

/** Copies a finished job and its file records in a stopped gateway's database, but no bytes. Gives all job ids. */
export function cloneJobs(dataDir: string, jobId: string, clones: number): string[] {
  const database = new Sqlite(join(dataDir, 'docgate.db'));
  const strings = (query: string, ...values: string[]): string[] =>
    (database.prepare(query).raw().all(values) as string[][]).flat();
  const fileIds = strings('select file_id from file_uses where holder = ?', jobId);
  const withOwnFiles = (column: string): string =>
    fileIds.reduce((text, id) => `replace(${text}, '${id}', ${cloned(`'${id}'`)})`, column);

  function copy(table: string, key: string, ids: string[], changed: Record<string, string>): void {
    const columns = strings('select name from pragma_table_info(?)', table);
    const values = columns.map((column) => changed[column] ?? column);
    const insert = `with recursive clones(clone) as (select 1 union all select clone + 1 from clones limit ${clones})
      insert into ${table} (${columns.join()}) select ${values.join()} from clones cross join ${table}
      where ${key} in (${ids.map(() => '?').join()})`;
    database.prepare(insert).run(ids);
  }

  try {
    database.exec('pragma synchronous = OFF');
    copy('jobs', 'id', [jobId], { id: cloned('id'), inputs: withOwnFiles('inputs'), results: withOwnFiles('results') });
    copy('files', 'id', fileIds, { id: cloned('id') });
    copy('file_uses', 'holder', [jobId], { file_id: cloned('file_id'), holder: cloned('holder') });
    database.exec('pragma wal_checkpoint(TRUNCATE)');
    return strings('select id from jobs');
  } finally {
    database.close();
  }
}
