import { Send } from 'lucide-preact';
import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import type { DeliveryView } from '../../wire/delivery.ts';
import type { JobView } from '../../wire/job.ts';
import { hasEnded } from '../api/events.ts';
import { api } from '../api/session.ts';
import { useLoad } from '../api/use-load.ts';
import { capitalised, timeText } from '../ui/format.ts';
import { Loaded } from '../ui/states.tsx';
import { act, toast } from '../ui/toasts.tsx';

const KINDS = { callback: 'Callback', reply: 'Queue reply', soapReply: 'SOAP reply' };
const TONES = { pending: 'warning', delivered: 'success', failed: 'danger' };
// No event tells of an attempt.
const POLL_EVERY = 1500;

function answerOf({ delivered, status, error }: DeliveryView['attempts'][number]): string {
  const said = [status && !error?.includes(String(status)) && `HTTP ${status}`, error].filter(Boolean).join(': ');
  return [delivered ? 'Accepted' : 'Not delivered', said].filter(Boolean).join(' · ');
}

function Delivery({ delivery, onReplay }: { delivery: DeliveryView; onReplay: () => void }): JSX.Element {
  const { kind, type, url, queue, state, attempts, nextAttemptAt } = delivery;
  return (
    <div class="job-delivery">
      <div class="row between">
        <div class="row">
          <h3>{KINDS[kind]}</h3>
          <span class={`badge ${TONES[state]}`}>{capitalised(state)}</span>
        </div>
        <button class="button small" onClick={onReplay}>
          <Send size={14} aria-hidden />
          Replay
        </button>
      </div>
      <p class="muted mono">
        {type} → {url ?? queue}
      </p>
      <table class="table" hidden={attempts.length === 0}>
        <thead>
          <tr>
            <th>Attempt</th>
            <th>Answer</th>
          </tr>
        </thead>
        <tbody>
          {attempts.map((attempt, at) => (
            <tr key={at}>
              <td>{timeText(attempt.at)}</td>
              <td>{answerOf(attempt)}</td>
            </tr>
          ))}
        </tbody>
      </table>
      {nextAttemptAt && <p class="muted small">The next attempt is due {timeText(nextAttemptAt)}.</p>}
    </div>
  );
}

export function Deliveries({ job: { id, state, attempts } }: { job: JobView }): JSX.Element {
  const load = useLoad(() => api().listDeliveries(id), [id, hasEnded(state), attempts]);
  const pending = load.value?.some((delivery) => delivery.state === 'pending');
  useEffect(() => {
    const timer = pending ? setInterval(load.reload, POLL_EVERY) : undefined;
    return (): void => clearInterval(timer);
  }, [pending, load.reload]);

  async function replay(delivery: DeliveryView): Promise<void> {
    await api().request('POST', `/v1/jobs/${id}/deliveries/${delivery.id}/replay`);
    toast('The notification is being sent again.');
    load.reload();
  }

  const none = hasEnded(state) ? 'Nobody asked to be told of this job’s end.' : 'Any are sent when the job has ended.';
  return (
    <section class="card stack" aria-label="Notifications">
      <h2>Notifications</h2>
      <Loaded load={load}>
        {(deliveries) =>
          deliveries.length === 0 ? (
            <p class="muted">{none}</p>
          ) : (
            deliveries.map((it) => <Delivery key={it.id} delivery={it} onReplay={() => act(() => replay(it))} />)
          )
        }
      </Loaded>
    </section>
  );
}
