import { DocgateError } from '../../errors.ts';
import { hasEnded, JOB_STATES, type Job } from '../../jobs/index.ts';
import { Routine } from '../../timing.ts';
import { aboutJob } from '../../trace.ts';
import { ENDED, EventStream, type StreamEvent } from './event-stream.ts';
import { route, type Call } from './route.ts';

// Events drive a stream; this only catches one that got lost.
const SAFETY_POLL = 3000;
const PAGE = 200;

const STREAM = {
  description: 'The events `state`, `progress` and `removed`. The data of each is a `JobEvent` in JSON.',
  mediaType: 'text/event-stream',
};

function stateOf({ id, state, percent }: Job): StreamEvent {
  return { type: 'state', jobId: id, state, percent };
}

async function followJob({ response, caller, jobs, log }: Call, job: Job): Promise<void> {
  const stream = new EventStream(response);
  let last = stateOf(job);

  function tell(event: StreamEvent): void {
    last = event;
    stream.send(event);
    if (event.type === 'removed' || hasEnded(event.state)) stream.close();
  }

  function tellIfNew(event: StreamEvent): void {
    if (event.type === 'removed') tell(event);
    else if (event.state !== last.state) tell({ ...event, type: 'state' });
    else if (event.percent > last.percent) tell({ ...event, type: 'progress' });
  }

  async function reread(): Promise<void> {
    const before = last;
    const present = await jobs.get(caller, job.id);
    // An event that came during the read is newer than what was read.
    if (last === before) tellIfNew(stateOf(present));
  }

  tell(last);
  const unsubscribe = jobs.watch(caller, job.id, tellIfNew);
  const safetyNet = new Routine(SAFETY_POLL, reread, (error) => {
    if (error instanceof DocgateError && error.code === 'NOT_FOUND') tell({ ...last, type: 'removed' });
    else log.warn({ err: error, ...aboutJob(job) }, 'event stream cannot read its job');
  });
  // The job may have moved on between the first read and the subscription.
  if (stream.isOpen) safetyNet.wake();
  await stream.over;
  unsubscribe();
  await safetyNet.stop();
}

async function followAll({ response, caller, jobs }: Call): Promise<void> {
  const stream = new EventStream(response);
  let toldDuringRead: Set<string> | undefined;
  const unsubscribe = jobs.watch(caller, undefined, (event) => {
    toldDuringRead?.add(event.jobId);
    stream.send(event);
  });
  // The client reconnects, and so gets the present state.
  const stopWatchingGaps = jobs.onGap(() => stream.close());
  try {
    for (const state of JOB_STATES.filter((state) => !hasEnded(state))) {
      let cursor: string | undefined;
      do {
        const told = new Set<string>();
        toldDuringRead = told;
        const page = await jobs.list(caller, { state: [state], limit: PAGE, cursor });
        toldDuringRead = undefined;
        for (const job of page.jobs) if (!told.has(job.id)) stream.send(stateOf(job));
        cursor = page.next ?? undefined;
        await stream.caughtUp();
      } while (cursor && stream.isOpen);
    }
    await stream.over;
  } finally {
    unsubscribe();
    stopWatchingGaps();
  }
}

export const eventRoutes = [
  route({
    name: 'followJob',
    method: 'get',
    path: '/v1/jobs/{id}/events',
    summary: 'Follow a job from its present state to its end',
    responses: { 200: STREAM, 204: { description: 'A client that has seen the end has reconnected.' } },
    async handle(call) {
      const job = await call.jobs.get(call.caller, call.path.id);
      // An EventSource reconnects for ever, unless it is answered 204.
      if (hasEnded(job.state) && call.request.get('last-event-id') === ENDED) call.response.status(204).end();
      else await followJob(call, job);
    },
  }),
  route({
    name: 'followJobs',
    method: 'get',
    path: '/v1/events',
    summary: "Follow all the caller's jobs, starting with those that have not ended",
    responses: { 200: STREAM },
    handle: followAll,
  }),
];
