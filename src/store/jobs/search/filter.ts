import { sql, type RawBuilder, type SqlBool } from 'kysely';
import type { Door, JobState } from '../job.ts';
import { fold } from '../job-rows.ts';

export const GROUPS = ['state', 'template', 'door', 'client'] as const;
export const INVERTIBLE = ['q', ...GROUPS, 'time', 'warning'] as const;
export const MATCHES = ['contains', 'starts', 'exact', 'regex'] as const;
export const ANY_WARNING = 'any';
const FIELDS = ['createdAt', 'name', ...GROUPS, 'duration'] as const;
export const SORTS = FIELDS.flatMap((field) => [field, `-${field}`] as const);

export type Group = (typeof GROUPS)[number];
export type Field = (typeof FIELDS)[number];
export type Sort = (typeof SORTS)[number];
export type Condition = RawBuilder<SqlBool>;

export interface JobFilter {
  /** The client whose jobs alone may be seen. No inversion touches it. */
  owner?: string;
  /** Found in input names, references and errors, whatever its case and accents. */
  q?: string;
  match?: (typeof MATCHES)[number];
  state?: JobState[];
  template?: string[];
  door?: Door[];
  client?: string[];
  /** Codes, of which a job has at least one, or `ANY_WARNING`. */
  warning?: string[];
  from?: number;
  to?: number;
  invert?: (typeof INVERTIBLE)[number][];
}

export function all(...conditions: (Condition | undefined)[]): Condition {
  const given = conditions.filter((condition) => condition !== undefined);
  return given.length > 0 ? sql`(${sql.join(given, sql` and `)})` : sql`1 = 1`;
}

export function patternOf({ q, match }: JobFilter): string | undefined {
  return match === 'regex' ? q : undefined;
}

function escapeLike(text: string): string {
  return text.replace(/[!%_]/g, '!$&');
}

function textCondition({ q, match = 'contains' }: JobFilter): Condition | undefined {
  if (q === undefined || match === 'regex') return undefined;
  const text = escapeLike(fold(q));
  const like = { contains: `%${text}%`, starts: `%\n${text}%`, exact: `%\n${text}\n%` }[match];
  return sql`search like ${like} escape '!'`;
}

function timeCondition({ from, to }: JobFilter): Condition | undefined {
  if (from === undefined && to === undefined) return undefined;
  return all(
    from === undefined ? undefined : sql`created_at >= ${from}`,
    to === undefined ? undefined : sql`created_at < ${to}`,
  );
}

/** Warnings are stored as compact JSON. There a quotation mark inside a text is escaped, so no message can pass for a code. */
function warningCondition({ warning }: JobFilter): Condition | undefined {
  if (warning === undefined) return undefined;
  if (warning.includes(ANY_WARNING)) return sql`warnings <> '[]'`;
  const patterns = warning.map((code) => `%"code":"${escapeLike(code)}"%`);
  const tests = patterns.map((pattern) => sql`warnings like ${pattern} escape '!'`);
  return sql`(${sql.join(tests, sql` or `)})`;
}

/** All of the filter but a regular expression, which the databases would each read in their own way. */
export function conditionOf(filter: JobFilter): Condition {
  const parts = INVERTIBLE.map((name): Condition | undefined => {
    if (name === 'q') return textCondition(filter);
    if (name === 'time') return timeCondition(filter);
    if (name === 'warning') return warningCondition(filter);
    return filter[name] && sql`${sql.ref(name)} in (${sql.join<string>(filter[name])})`;
  }).map((part, index): Condition | undefined =>
    part && filter.invert?.includes(INVERTIBLE[index]!) ? sql`not (${part})` : part,
  );
  return all(filter.owner === undefined ? undefined : sql`client = ${filter.owner}`, ...parts);
}

/** Whether one index holds the filter's jobs in the order of their ids, so that no row needs to be read. */
export function isIndexed({ q, state, template, door, client, warning, from, to, invert = [] }: JobFilter): boolean {
  const others = [q, template, door, client, warning, from, to];
  return others.every((given) => given === undefined) && (!state || (state.length === 1 && !invert.includes('state')));
}
