import { SearchX, Trash2 } from 'lucide-preact';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { JobView } from '../../wire/job.ts';
import { api } from '../api/session.ts';
import { go, href } from '../shell/router.ts';
import { confirmed } from '../ui/confirm.tsx';
import { PageHeader } from '../ui/page-header.tsx';
import { StateBadge } from '../ui/state-badge.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { act, toast } from '../ui/toasts.tsx';
import { Actions } from './actions.tsx';
import { ContentsTree } from './contents-tree.tsx';
import { Deliveries } from './deliveries.tsx';
import { Facts, Inputs } from './facts.tsx';
import { Outcome } from './outcome.tsx';
import type { PagePlace } from './page-places.ts';
import { Results } from './results.tsx';
import { Steps } from './steps.tsx';
import { useJob } from './use-job.ts';

function titleOf({ inputs: [first, ...more] }: JobView): string {
  if (!first) return 'Job';
  return more.length > 0 ? `${first.name} and ${more.length} more` : first.name;
}

async function remove(id: string): Promise<void> {
  const text = 'The job, its results and the files sent with it are removed for good.';
  if (!(await confirmed({ title: 'Delete this job?', text, deed: 'Delete' }))) return;
  await api().deleteJob(id);
  toast('The job has been deleted.');
  go(['jobs']);
}

function Body({ job }: { job: JobView }): JSX.Element {
  const [place, setPlace] = useState<PagePlace>();
  const hasResults = job.results.length > 0;
  return (
    <>
      <Outcome job={job} onPlace={setPlace} />
      <div class="job-columns">
        <div class="stack">
          {hasResults ? <Results results={job.results} place={place} onPlace={setPlace} /> : <Inputs {...job} />}
          {!hasResults && <Steps job={job} />}
          <Deliveries job={job} />
        </div>
        <div class="stack">
          {job.contents.length > 0 && <ContentsTree job={job} onChoose={setPlace} />}
          {hasResults && <Steps job={job} />}
          <Facts job={job} />
          {hasResults && <Inputs {...job} />}
        </div>
      </div>
    </>
  );
}

export function JobPage({ id }: { id: string }): JSX.Element {
  const load = useJob(id);
  const job = load.gone ? undefined : load.value;
  return (
    <>
      <PageHeader
        title={job ? titleOf(job) : 'Job'}
        badge={job && <StateBadge state={job.state} percent={Math.round(job.percent)} />}
        lead={<code class="job-id">{id}</code>}
        back={{ href: href(['jobs']), label: 'Jobs' }}
      >
        {job && (
          <>
            <button class="button danger" onClick={() => act(() => remove(job.id))}>
              <Trash2 size={15} aria-hidden />
              Delete
            </button>
            <Actions job={job} onChanged={load.reload} />
          </>
        )}
      </PageHeader>
      {load.gone ? (
        <Empty Icon={SearchX} title="There is no such job">
          It has been deleted or has expired, or it belongs to another client.
        </Empty>
      ) : (
        <Loaded load={load}>{(loaded) => <Body job={loaded} />}</Loaded>
      )}
    </>
  );
}
