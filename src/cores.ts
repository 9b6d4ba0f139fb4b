// Counts the cores that this process can keep busy. Node 20 heeds a container's set of cores, but not its CPU quota.
// See the kernel's admin-guide/cgroup-v2 (`cpu.max`) and scheduler/sched-bwc (version 1). Weights and shares are no
// limits, and are left out.
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, relative } from 'node:path';

/** Gives no text for a file that is missing, as all are outside Linux, or that a confined process may not read. */
function read(...path: string[]): string {
  try {
    return readFileSync(join(...path), 'utf8').trim();
  } catch {
    return '';
  }
}

/** In cores. A group without a quota says "max" in version 2, and -1 in version 1. */
function quotaOf(folder: string): number {
  const both = read(folder, 'cpu.max') || `${read(folder, 'cpu.cfs_quota_us')} ${read(folder, 'cpu.cfs_period_us')}`;
  const [quota, period] = both.split(' ');
  const cores = Number(quota) / Number(period);
  return cores > 0 ? cores : Infinity;
}

/** The process's group in one hierarchy. Version 2 has a single one, whose controller has no name. */
function groupOf(root: string, controller: string): string {
  for (const line of read(root, 'proc/self/cgroup').split('\n')) {
    const [, controllers, group] = /^\d+:([^:]*):(.*)$/.exec(line) ?? [];
    if (group && controllers?.split(',').includes(controller)) return group;
  }
  return '/';
}

/** The folders of the process's groups and of the groups above them, since each of those may set a quota. */
function* groupFolders(root: string): Iterable<string> {
  for (const line of read(root, 'proc/self/mountinfo').split('\n')) {
    const [mount = '', fileSystem = ''] = line.split(' - ');
    const [, , , mountedGroup = '/', mountPoint = ''] = mount.split(' ');
    const [type, , options = ''] = fileSystem.split(' ');
    if (type !== 'cgroup2' && !(type === 'cgroup' && options.split(',').includes('cpu'))) continue;
    let folder = join(root, mountPoint);
    yield folder;
    const below = relative(mountedGroup, groupOf(root, type === 'cgroup2' ? '' : 'cpu'));
    if (below.startsWith('..')) continue;
    for (const name of below.split('/')) {
      folder = join(folder, name);
      yield folder;
    }
  }
}

/** The tightest quota on this process, in cores, or `Infinity`. `root` is the folder that holds /proc and /sys. */
export function cpuQuota(root = '/'): number {
  return Math.min(...[...groupFolders(root)].map(quotaOf));
}

/** A part of a core counts as one, so that none of the quota goes unused. */
export function countCores(): number {
  return Math.min(availableParallelism(), Math.ceil(cpuQuota()));
}
