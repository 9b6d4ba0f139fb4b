import { readFileSync } from 'node:fs';
import type { Gateway } from './gateway.ts';
import { form, NOTE, result, submit } from './rest.ts';

export function isAlive(pid: number): boolean {
  try {
    // An orphan stays a zombie where no init process collects it.
    return !/\) [ZX] /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

export async function converterOf(gateway: Gateway, jobId: string): Promise<number> {
  return Number((await gateway.logged('job started', { jobId })).converterPid);
}

export function thaw(pid: number): void {
  if (isAlive(pid)) process.kill(pid, 'SIGCONT');
}

/** Gives a job that stays running, because the gateway's only converter is frozen until `thaw`. */
export async function startStuckJob(gateway: Gateway, fields: Record<string, string> = {}) {
  const warmUp = await submit(gateway);
  await result(gateway, warmUp.id);
  const pid = await converterOf(gateway, warmUp.id);
  process.kill(pid, 'SIGSTOP');
  const { id } = await submit(gateway, form([NOTE], fields));
  await gateway.logged('job started', { jobId: id, converterPid: pid });
  return { id, pid };
}
