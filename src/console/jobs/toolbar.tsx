import type { JSX } from 'preact';
import { caller } from '../api/session.ts';
import { changeQuery } from '../shell/router.ts';
import { Search } from './search.tsx';
import { TimeFilter } from './time-filter.tsx';
import { ValueFilter } from './value-filter.tsx';
import { clearFilters, GROUPS, isFiltered, type View } from './view.ts';
import { WarningFilter } from './warning-filter.tsx';

export function Toolbar({ view: { filters, group }, problem }: { view: View; problem?: string }): JSX.Element {
  // Anyone else sees only their own jobs, but may have followed an admin's link.
  const offered = GROUPS.filter((name) => name !== 'client' || caller().admin || filters.client || group === name);
  return (
    <div class="jobs-toolbar">
      <Search filters={filters} problem={problem} />
      <div class="row">
        {offered.map((name) => (
          <ValueFilter key={name} name={name} filters={filters} />
        ))}
        <WarningFilter filters={filters} />
        <TimeFilter filters={filters} />
        {isFiltered(filters) && (
          <button class="button quiet" onClick={clearFilters}>
            Clear filters
          </button>
        )}
        <select
          class="jobs-grouping"
          aria-label="Grouping"
          value={group ?? ''}
          onChange={(event) => changeQuery({ group: event.currentTarget.value, closed: undefined })}
        >
          <option value="">No grouping</option>
          {offered.map((name) => (
            <option key={name} value={name}>
              Group by {name}
            </option>
          ))}
        </select>
      </div>
    </div>
  );
}
