import { FileText } from 'lucide-preact';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Actions } from '../job/actions.tsx';
import { Outcome, Progress } from '../job/outcome.tsx';
import type { PagePlace } from '../job/page-places.ts';
import { Results } from '../job/results.tsx';
import { useJob } from '../job/use-job.ts';
import { href, place } from '../shell/router.ts';
import { explain } from '../ui/format.ts';
import { StateBadge } from '../ui/state-badge.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import type { Submitter } from './use-submit.ts';

function NothingYet(): JSX.Element {
  return (
    <div class="card">
      <Empty Icon={FileText} title="The pages will appear here">
        Add a file and press Convert. Mails and archives are opened, and what they hold is converted too.
      </Empty>
    </div>
  );
}

function Watched({ id }: { id: string }): JSX.Element {
  const load = useJob(id);
  const [shown, setShown] = useState<PagePlace>();
  if (load.gone) return <NothingYet />;
  return (
    <Loaded load={load}>
      {(job) => (
        <>
          <div class="row between">
            <div class="row" aria-live="polite">
              <h2>Result</h2>
              <StateBadge state={job.state} />
            </div>
            <div class="row">
              <a class="button" href={href(['jobs', id])}>
                Open the job
              </a>
              <Actions job={job} onChanged={load.reload} />
            </div>
          </div>
          <Outcome job={job} onPlace={setShown} />
          {job.results.length > 0 && <Results results={job.results} place={shown} onPlace={setShown} />}
        </>
      )}
    </Loaded>
  );
}

/** The last conversion, from the upload to its pages. */
export function Conversion({ submitter: { sending, error, stop } }: { submitter: Submitter }): JSX.Element {
  const id = place.value.query.get('job');
  if (sending) {
    return (
      <>
        <div class="row between">
          <h2>Result</h2>
          <button class="button" onClick={stop}>
            Cancel
          </button>
        </div>
        <Progress label={`Sending ${sending.name}`} percent={sending.percent} />
      </>
    );
  }
  if (error === undefined) return id ? <Watched key={id} id={id} /> : <NothingYet />;
  return (
    <div class="notice danger job-notice" role="alert">
      <h2>The job was not started</h2>
      <p>{explain(error)}</p>
    </div>
  );
}
