import { ServerOff } from 'lucide-preact';
import type { JSX } from 'preact';
import type { WorkerView } from '../../wire/worker.ts';
import { api } from '../api/session.ts';
import { capitalised, counted, timeText } from '../ui/format.ts';
import { Empty, Loaded } from '../ui/states.tsx';
import { useRefreshed } from './use-refreshed.ts';

type EngineView = WorkerView['engines'][number];

const TONES: Record<EngineView['state'], string> = {
  missing: 'warning',
  idle: 'neutral',
  running: 'success',
  failing: 'danger',
};

function Engine({ engine }: { engine: EngineView }): JSX.Element {
  const { name, state, starts, failures } = engine;
  return (
    <li>
      <div class="row between">
        {name === 'libreoffice' ? 'LibreOffice' : capitalised(name)}{' '}
        <span class={`badge ${TONES[state]}`}>{capitalised(state)}</span>
      </div>
      <p class="muted small">
        {state === 'missing' ? (
          <>
            Install <code>{engine.package}</code>
          </>
        ) : (
          `${counted(starts, 'start')}, ${counted(failures, 'failure')}`
        )}
      </p>
    </li>
  );
}

function Worker({ worker }: { worker: WorkerView }): JSX.Element {
  const { host, role, version, startedAt, busy, converters, engines, confinement } = worker;
  return (
    <div class="overview-worker stack">
      <div class="row between">
        <div>
          <h3>{host}</h3>
          <p class="muted small">
            {capitalised(role)} · version {version} · since {timeText(startedAt)}
          </p>
        </div>
        <label class="overview-load small">
          {busy} of {counted(converters, 'converter')} busy
          <progress value={busy} max={converters} />
        </label>
      </div>
      {confinement && (
        <p class="small">
          <span class={`badge ${confinement.confined ? 'success' : 'warning'}`}>
            {confinement.confined ? 'Confined' : 'Not confined'}
          </span>{' '}
          <span class="muted">{confinement.note}</span>
        </p>
      )}
      <ul class="overview-engines">
        {engines.map((engine) => (
          <Engine key={engine.name} engine={engine} />
        ))}
      </ul>
    </div>
  );
}

export function Workers(): JSX.Element {
  const load = useRefreshed((signal) => api().listWorkers(signal), []);
  return (
    <section class="card stack">
      <h2>Workers</h2>
      <Loaded load={load}>
        {(workers) =>
          workers.length > 0 ? (
            workers.map((worker) => <Worker key={worker.id} worker={worker} />)
          ) : (
            <Empty Icon={ServerOff} title="No worker is running">
              Jobs wait in the queue until one starts. Run <code>docgate worker</code>, or set{' '}
              <code>DOCGATE_WORKERS</code> above 0.
            </Empty>
          )
        }
      </Loaded>
    </section>
  );
}
