import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { ErrorCode } from '../../errors.ts';
import type { JobView } from '../../wire/job.ts';
import { hasEnded } from '../api/events.ts';
import { counted } from '../ui/format.ts';
import type { PagePlace } from './page-places.ts';
import { warningPlaces } from './warning-places.ts';

interface Props {
  job: JobView;
  /** Given where the result is in sight, so that a warning can lead to its page. */
  onPlace?: (place: PagePlace) => void;
}

const HEADLINES: Partial<Record<ErrorCode, string>> = {
  PASSWORD_REQUIRED: 'A file needs a password',
  UNSUPPORTED_FORMAT: 'A file is of a kind that cannot be converted',
  CORRUPT_INPUT: 'A file is damaged',
  TEXT_DIFFERS: 'The PDF does not say what the file says',
  LIMIT_EXCEEDED: 'The job is over a limit',
  INVALID_REQUEST: 'The job cannot be done as it was asked for',
  ENGINE_MISSING: 'A program that this job needs is not installed',
  TIMEOUT: 'The job took too long',
  BUSY: 'docgate was too busy',
  INTERNAL: 'Something went wrong in docgate',
};
const WAITS: Partial<Record<JobView['state'], string>> = {
  open: 'Waiting for its client to send the remaining files',
  queued: 'Waiting for a free converter',
};
const WARNINGS_AT_FIRST = 3;

export function Progress({ label, percent }: { label: string; percent: number }): JSX.Element {
  return (
    <div class="card job-progress">
      <div class="row between">
        <div class="row">
          <span class="spinner" />
          <strong role="status">{label}</strong>
        </div>
        <span class="muted numeric">{Math.round(percent)}%</span>
      </div>
      <progress max={100} value={percent} aria-label="Progress" />
    </div>
  );
}

function PageButton({ place, onPlace }: { place?: PagePlace } & Pick<Props, 'onPlace'>): JSX.Element | null {
  if (!place || !onPlace) return null;
  return (
    <button class="button small" onClick={() => onPlace({ ...place })}>
      Show the page
    </button>
  );
}

function Warnings({ job, onPlace }: Props): JSX.Element {
  const { warnings } = job;
  const places = useMemo(() => warningPlaces(job), [warnings, job.contents, job.results]);
  const [all, setAll] = useState(false);
  return (
    <section class="notice warning job-notice" aria-label="Warnings">
      <h2>{counted(warnings.length, 'warning')}</h2>
      <ul>
        {(all ? warnings : warnings.slice(0, WARNINGS_AT_FIRST)).map(({ code, message, part }, at) => (
          <li key={at}>
            {part && !message.includes(part) && <strong>{part}: </strong>}
            {message} <code>{code}</code> <PageButton place={places[at]} onPlace={onPlace} />
          </li>
        ))}
      </ul>
      {warnings.length > WARNINGS_AT_FIRST && (
        <button class="button small" onClick={() => setAll(!all)}>
          {all ? 'Show fewer' : 'Show all'}
        </button>
      )}
    </section>
  );
}

/** How far the job is, or what went wrong with it. */
export function Outcome({ job, onPlace }: Props): JSX.Element {
  const { state, percent, error, warnings } = job;
  if (!hasEnded(state)) return <Progress label={WAITS[state] ?? 'Converting'} percent={percent} />;
  return (
    <>
      {state === 'failed' && error && (
        <div class="notice danger job-notice" role="alert">
          <h2>{HEADLINES[error.code] ?? 'The job failed'}</h2>
          <p>
            {error.message} <code>{error.code}</code>
          </p>
        </div>
      )}
      {state === 'cancelled' && (
        <div class="notice job-notice" role="status">
          <h2>The job was cancelled</h2>
          <p>{error?.message ?? 'It has no result.'}</p>
        </div>
      )}
      {warnings.length > 0 && <Warnings job={job} onPlace={onPlace} />}
    </>
  );
}
