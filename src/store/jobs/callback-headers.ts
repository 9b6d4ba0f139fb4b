import type { Callback, Job, Target } from './job.ts';

export function hasHeaders(target: Target): target is Callback & Required<Pick<Callback, 'headers'>> {
  return target.kind === 'callback' && Object.keys(target.headers ?? {}).length > 0;
}

/** The target without the values of its headers. Their names stay, so that a replay can ask for them. */
export function withHeadersErased(target: Target): Target {
  if (!hasHeaders(target)) return target;
  const { headers, sealedHeaders, ...callback } = target;
  return { ...callback, erasedHeaders: Object.keys(headers) };
}

export function withoutHeaders(job: Job): Job {
  return { ...job, targets: job.targets.map(withHeadersErased) };
}
