import { DocgateClient, type JobListOptions } from '../../src/client/client.ts';
import { addClient } from '../access/clients.ts';
import { until } from '../support/until.ts';
import { apiOf } from './api.ts';
import { ADMIN_KEY, DATABASES, startOn, type Stage } from './stored-jobs.ts';

const DAY = Date.now() - 24 * 3600_000;
const at = (minutes: number) => new Date(DAY + minutes * 60_000).toISOString();

describe.each(DATABASES)('on %s', (kind) => {
  let stage: Stage;
  let admin: DocgateClient;
  let ann: DocgateClient;
  const ids: Record<string, string> = {};

  /** The jobs by their letters, in the order of the answer. */
  async function found(options: JobListOptions, client = admin): Promise<string> {
    const { jobs } = await client.listJobs(options);
    return jobs.map(({ id }) => Object.keys(ids).find((letter) => ids[letter] === id)).join('');
  }

  beforeAll(async () => {
    stage = await startOn(kind, {});
    admin = new DocgateClient(stage.gateway.url, { apiKey: ADMIN_KEY });
    ann = new DocgateClient(stage.gateway.url, await addClient(stage.env, 'ann'));
    const open = async (client: DocgateClient, names: string[], reference?: string, content = 'Text') =>
      (await client.submit({ documents: names.map((name) => ({ name, content })), reference, open: true })).id;
    ids.a = await open(ann, ['Müller.txt', 'Straße 12.txt']);
    ids.b = await open(admin, ['zebra.txt'], 'MULLER');
    ids.c = await open(ann, ['Ärger 100%.txt'], 'Frau Müller');
    ids.d = await open(admin, ['broken.pdf'], undefined, '%PDF-1.7 and no more');
    ids.e = await open(admin, [], 'an empty one');
    for (const id of [ids.b, ids.d]) await admin.request('POST', `/v1/jobs/${id}/complete`);
    await admin.cancel(ids.c);
    await until(async () => (await admin.countJobs({ state: 'succeeded,failed' })).total === 2);
    await stage.sql(
      Object.values(ids)
        .map((id, index) => `update jobs set created_at = ${DAY + index * 60_000} where id = '${id}';`)
        .join('') +
        `update jobs set finished_at = ${DAY} where finished_at is not null;
        update jobs set started_at = ${DAY - 900}, door = 'soap' where id = '${ids.b}';
        update jobs set started_at = ${DAY - 80}, template = 'other' where id = '${ids.d}'`,
    );
  });
  afterAll(() => stage.stop());

  test('finds and counts jobs by their warnings, and takes no message for a code', async () => {
    const store = (id: string, ...warnings: object[]) =>
      stage.sql(`update jobs set warnings = '${JSON.stringify(warnings)}' where id = '${id}'`);
    await store(ids.b!, { code: 'NO_TEXT', message: 'None.' }, { code: 'TEXT_DIFFERS', message: 'A word.' });
    await store(ids.c!, { code: 'HIDDEN_CONTENT', message: '"code":"TEXT_DIFFERS"' });
    expect(await found({ warning: 'TEXT_DIFFERS' })).toBe('b');
    expect(await found({ warning: 'NO_TEXT,HIDDEN_CONTENT', sort: 'createdAt' })).toBe('bc');
    expect(await found({ warning: 'any' })).toBe('cb');
    expect(await found({ warning: 'any' }, ann)).toBe('c');
    expect(await found({ warning: 'any', invert: 'warning' })).toBe('eda');
    const totals = [];
    for (const warning of ['any', 'TEXT_DIFFERS', 'REDACTED']) totals.push((await admin.countJobs({ warning })).total);
    expect(totals).toEqual([2, 1, 0]);
    await expect(found({ warning: 'TEXT_DIFERS' })).rejects.toThrow(/warning.*TEXT_DIFFERS/);
  });

  test.each<[JobListOptions['match'], string, string]>([
    ['contains', 'Muller', 'cba'],
    ['contains', '%', 'c'],
    ['starts', 'Muller', 'ba'],
    ['starts', 'strasse', 'a'],
    ['exact', 'Müller', 'b'],
    ['exact', 'frau muller', 'c'],
    ['exact', 'corrupt_input', 'd'],
    ['regex', 'Muller', 'cba'],
    ['regex', '^Mül+er$', 'b'],
    ['regex', '^m[öü]ller\\.', 'a'],
    ['regex', '^m[à-ÿ]l', 'ba'],
    ['regex', '^m[^ü]l', ''],
    ['regex', '^M\\xfcl', 'ba'],
    ['regex', '^\\QMüller.\\E', 'a'],
    ['regex', 'stra[ßx]e', 'a'],
    ['regex', '^m[[:digit:]ü-]l', 'ba'],
    ['regex', '^m[]ü]l{2}', 'ba'],
    ['regex', '^Straß?e \\d+', 'a'],
    ['regex', '^\\D+ \\d\\d\\S\\S\\.', 'c'],
    ['regex', 'txt\\s+stra', ''],
    ['regex', '^CORRUPT_', 'd'],
  ])('%s %s finds "%s"', async (match, q, letters) => {
    expect(await found({ q, match })).toBe(letters);
    expect(await found({ q, match, offset: 0 })).toBe(letters);
    expect(await found({ q, match, invert: 'q' })).toBe([...'edcba'].filter((one) => !letters.includes(one)).join(''));
    expect((await admin.countJobs({ q, match })).total).toBe(letters.length);
  });

  test.each<[JobListOptions, string]>([
    [{ state: 'open,failed' }, 'eda'],
    [{ state: 'open', invert: 'state' }, 'dcb'],
    [{ template: 'other' }, 'd'],
    [{ door: 'rest', client: 'ann', invert: 'door,client' }, 'b'],
    [{ from: at(1), to: at(3) }, 'cb'],
    [{ from: at(1), to: at(3), invert: 'time' }, 'eda'],
    [{ invert: 'q,state,time' }, 'edcba'],
    [{ sort: 'createdAt', offset: 1, limit: 2 }, 'bc'],
    [{ sort: 'createdAt', door: 'rest' }, 'acde'],
    [{ sort: 'name' }, 'cdabe'],
    [{ sort: '-name', offset: 1 }, 'adce'],
    [{ sort: 'state' }, 'cdeab'],
    [{ sort: 'template' }, 'decba'],
    [{ sort: '-door' }, 'bedca'],
    [{ sort: '-client' }, 'caedb'],
    [{ sort: 'duration' }, 'dbeca'],
    [{ sort: '-duration' }, 'bdeca'],
  ])('%j lists "%s"', async (options, letters) => expect(await found(options)).toBe(letters));

  test('a client lists and counts only its own jobs, whatever it inverts and whoever asked before', async () => {
    const query = { q: 'mül', match: 'regex' } as const;
    expect([await found(query), await found(query, ann)]).toEqual(['cba', 'ca']);
    expect(await found({ client: 'ann', invert: 'client' }, ann)).toBe('');
    expect(await ann.countJobs()).toEqual({ total: 2, groups: [] });
    expect((await ann.countJobs({ groupBy: 'client' })).groups).toEqual([{ value: 'ann', count: 2 }]);
    expect(await admin.getJob(ids.a!)).toMatchObject({ door: 'rest', client: 'ann' });
  });

  test('counts come in groups, as the API document says', async () => {
    const { call } = await apiOf(stage.gateway);
    const { body } = await call('GET', '/v1/job-counts?groupBy=state&door=rest', undefined, {
      authorization: `Bearer ${ADMIN_KEY}`,
    });
    const groups = Object.entries({ cancelled: 1, failed: 1, open: 2 }).map(([value, count]) => ({ value, count }));
    expect(body).toEqual({ total: 4, groups });
  });

  test.each<[object, string]>([
    [{ match: 'regex', q: 'Mü(' }, 'missing closing ): `Mü(`'],
    [{ match: 'regex', q: '(a)\\1' }, 'back-references'],
    [{ match: 'regex', q: 'a'.repeat(257) }, '256 characters'],
    [{ match: 'regex', q: '.{1000}' }, 'too complex'],
    [{ match: 'regex', q: '[B-\\x{1e000}]' }, 'too wide'],
    [{ state: 'open,done' }, 'state'],
    [{ invert: 'all' }, 'invert'],
    [{ from: 'yesterday' }, 'ISO time'],
    [{ offset: -1 }, 'offset'],
    [{ sort: 'name', cursor: 'x' }, 'use offset'],
  ])('refuses %j', async (options, cause) => {
    const refusal = { status: 400, code: 'INVALID_REQUEST', message: expect.stringContaining(cause) };
    await expect(admin.listJobs(options)).rejects.toMatchObject(refusal);
  });

  test('a pattern that backtracking would never finish is answered', async () => {
    const { id } = await admin.submit({ open: true, reference: `${'a'.repeat(1000)}!` });
    expect(await found({ q: '^(a+)+$', match: 'regex' })).toBe('');
    await admin.deleteJob(id);
  });

  test('a search that is repeated sees each job that was added, changed, retried or deleted', async () => {
    const again = () => found({ q: 'müller|corrupt', match: 'regex', state: 'open,cancelled,failed' });
    expect(await again()).toBe('dca');
    ids.f = (await admin.submit({ open: true, reference: 'Müller again' })).id;
    expect(await again()).toBe('fdca');
    await admin.request('PATCH', `/v1/jobs/${ids.f}`, { json: { reference: 'Meier' } });
    expect(await again()).toBe('dca');
    await admin.retry(ids.c!);
    await admin.result(ids.c!);
    expect(await again()).toBe('da');
    await admin.deleteJob(ids.d!);
    expect((await admin.countJobs({ q: 'müller|corrupt', match: 'regex', state: 'open,cancelled,failed' })).total).toBe(
      1,
    );
  });

  test.each([
    ['long ago', DAY],
    ['just now', Date.now() + 3600_000],
  ])('pages fit together across the batches of a scan, for jobs that ended %s', async (_when, end) => {
    const same = `client, door, state, revision, percent, definition, parameters, priority, attempts, last_attempt,
      inputs, results, contents, warnings, targets, created_at, updated_at`;
    await stage.sql(`delete from jobs where template = 'many';
      insert into jobs (id, template, search, started_at, finished_at, ${same})
      with recursive numbers(n) as (select 10000 union all select n + 1 from numbers where n < 15999)
      select '000' || n || substr(id, 9), 'many', '\nfile ' || n || '\n', ${end} - cast(n * 7 % 6000 as bigint), ${end}, ${same}
      from numbers, jobs where id = '${ids.b}'`);
    const many = { template: 'many', limit: 3 };
    const numbers = async (options: JobListOptions) =>
      (await admin.listJobs({ ...many, ...options })).jobs.map(({ id }) => Number(id.slice(0, 8)));
    expect((await admin.countJobs({ template: 'many' })).total).toBe(6000);
    expect(await numbers({ sort: 'name', offset: 3999 })).toEqual([13999, 14000, 14001]);
    expect((await numbers({ sort: 'duration', offset: 5000 })).map((n) => (n * 7) % 6000)).toEqual([5000, 5001, 5002]);
    expect(await numbers({ q: 'file 1000' })).toEqual([10009, 10008, 10007]);
    const thousands = { q: '000$', match: 'regex' } as const;
    const { next } = await admin.listJobs({ ...many, ...thousands });
    expect(await numbers({ ...thousands, cursor: next! })).toEqual([12000, 11000, 10000]);
  });
});
