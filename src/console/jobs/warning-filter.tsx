import type { JSX } from 'preact';
import { ALL_WARNING_CODES } from '../../convert/parts/warnings.ts';
import { changeQuery } from '../shell/router.ts';
import { FilterMenu } from './filter-menu.tsx';
import { listOf, withMember, type Filters } from './view.ts';

const ANY = 'any';
// The one that most needs a person's eye comes first.
const CHOICES = [...new Set([ANY, 'TEXT_DIFFERS', ...[...ALL_WARNING_CODES].sort()])];

export function WarningFilter({ filters }: { filters: Filters }): JSX.Element {
  const chosen = listOf(filters.warning);

  function toggle(choice: string): void {
    // Beside "any", a code would change nothing.
    const others = choice === ANY ? undefined : withMember(filters.warning, ANY, false);
    changeQuery({ warning: withMember(others, choice, !chosen.includes(choice)) });
  }

  return (
    <FilterMenu name="warning" filters={filters} summary={chosen.join(', ')} cleared={{ warning: undefined }}>
      {CHOICES.map((choice) => (
        <label class="jobs-option" key={choice}>
          <input type="checkbox" checked={chosen.includes(choice)} onChange={() => toggle(choice)} />
          <span class="truncate">{choice === ANY ? 'Any warning' : choice}</span>
        </label>
      ))}
    </FilterMenu>
  );
}
