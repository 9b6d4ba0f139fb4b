import type { JobFilter, JobGroup, JobSort } from '../../client/client.ts';
import { changeQuery } from '../shell/router.ts';
import { capitalised, doorText } from '../ui/format.ts';

export const NEWEST_FIRST = '-createdAt';
export const GROUPS: JobGroup[] = ['state', 'template', 'door', 'client'];
export const PERIODS = [
  { id: '15m', label: 'Last 15 minutes', minutes: 15 },
  { id: '1h', label: 'Last hour', minutes: 60 },
  { id: '24h', label: 'Last 24 hours', minutes: 24 * 60 },
  { id: '7d', label: 'Last 7 days', minutes: 7 * 24 * 60 },
];

const MINUTE = 60_000;
const FILTERS = ['q', 'match', ...GROUPS, 'warning', 'from', 'to', 'last', 'invert'] as const;

/** The API's filter, and `last`: one of the periods, which moves on with the clock. */
export type Filters = JobFilter & { last?: string };

/** All that the address says about the table. */
export interface View {
  filters: Filters;
  sort: JobSort;
  group?: JobGroup;
  /** The groups that are collapsed. */
  closed: string[];
}

export function listOf(text: string | null | undefined): string[] {
  return text ? text.split(',') : [];
}

export function withMember(list: string | undefined, member: string, isIn: boolean): string | undefined {
  const others = listOf(list).filter((other) => other !== member);
  return (isIn ? [...others, member] : others).join() || undefined;
}

export function viewOf(query: URLSearchParams): View {
  return {
    filters: Object.fromEntries(FILTERS.map((name) => [name, query.get(name) || undefined])),
    sort: (query.get('sort') || NEWEST_FIRST) as JobSort,
    group: GROUPS.find((group) => group === query.get('group')),
    closed: listOf(query.get('closed')),
  };
}

export function isFiltered(filters: Filters): boolean {
  return FILTERS.some((name) => name !== 'match' && name !== 'invert' && filters[name]);
}

export function clearFilters(): void {
  changeQuery(Object.fromEntries(FILTERS.map((name) => [name, undefined])));
}

/** A period starts on a whole minute, so that the gateway can reuse its work between requests. */
export function filterOf({ last, ...filter }: Filters): JobFilter {
  const period = PERIODS.find(({ id }) => id === last);
  if (!period) return filter;
  const from = (Math.floor(Date.now() / MINUTE) - period.minutes) * MINUTE;
  return { ...filter, from: new Date(from).toISOString(), to: undefined };
}

/** The filter for the jobs of one group. */
export function filterIn({ filters, group }: View, value: string): JobFilter {
  if (!group) return filterOf(filters);
  return { ...filterOf(filters), [group]: value, invert: withMember(filters.invert, group, false) };
}

export function valueText(group: JobGroup, value: string): string {
  if (group === 'state') return capitalised(value);
  return group === 'door' ? doorText(value) : value;
}
