// Whose turn it is. Converters are shared among the clients that have a job waiting: the client with the fewest
// running jobs goes first, and equals go round in the order of their names. Priority counts only within one client.
import { sql, type CompiledQuery, type RawBuilder } from 'kysely';
import type { Database, Queries } from '../database/database.ts';
import { statement } from '../database/statement.ts';

export class Turns {
  /** The client that this process served last. Each process goes round by itself, which is as fair in sum. */
  #last = '';

  /**
   * Hops from client to client through the index, and so never reads a whole queue. It stops at the first client
   * with nothing running, or once it has seen every client that has.
   */
  readonly #findClient = statement((db, last: string) => {
    const running = sql`(select count(*) from jobs where state = 'running' and client = circle.client)`;
    const query = sql<{ client: string }>`
      with recursive circle(client, hops) as (
        select ${this.#clientAfter(sql`${last}`)}, 0
        union all
        select ${this.#clientAfter(sql`circle.client`)}, hops + 1 from circle
        where ${running} > 0 and hops < (select count(distinct client) from jobs where state = 'running')
      )
      select client from circle
      where client is not null ${this.maxRunning ? sql`and ${running} < ${this.maxRunning}` : sql``}
      order by ${running}, hops
      limit 1`;
    return { compile: (): CompiledQuery<{ client: string }> => query.compile(db) };
  });

  constructor(
    private readonly database: Database,
    /** How many jobs of one client may run at a time. */
    readonly maxRunning: number | undefined,
  ) {}

  /** The client whose job is to be claimed now, if any may. */
  async next(db: Queries): Promise<string | undefined> {
    const [found] = await this.#findClient(db, this.#last);
    if (found) this.#last = found.client;
    return found?.client;
  }

  /** How many queued jobs could start now, if there were converters enough. */
  async countClaimable(): Promise<number> {
    const query = sql<{ due: number; running: number }>`
      select
        count(case when state = 'queued' and due_at <= (select ${this.database.clock()}) then 1 end) as due,
        count(case when state = 'running' then 1 end) as running
      from jobs where state in ('queued', 'running')
      ${this.maxRunning ? sql`group by client` : sql``}`;
    const { rows } = await this.database.run((db) => query.execute(db));
    let claimable = 0;
    for (const { due, running } of rows) {
      const room = (this.maxRunning ?? Infinity) - running;
      claimable += Math.max(0, Math.min(due, room));
    }
    return claimable;
  }

  /** The next name that has a job due. After the last name comes the first. */
  #clientAfter(name: RawBuilder<unknown>): RawBuilder<unknown> {
    const due = sql`select client from jobs where state = 'queued' and due_at <= ${this.database.clock()}`;
    // The whole order of `jobs_by_turn`, so that no other index looks as good.
    const first = sql`order by client, priority, id limit 1`;
    return sql`coalesce((${due} and client > ${name} ${first}), (${due} ${first}))`;
  }
}
