import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { cpuQuota } from '../../src/cores.ts';

const V2 = '30 22 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw';
const v1 = (group: string): string =>
  `33 31 0:29 ${group} /sys/fs/cgroup/cpuset ro - cgroup cgroup rw,cpuset\n` +
  `34 31 0:30 ${group} /sys/fs/cgroup/cpu,cpuacct ro master:9 - cgroup cgroup rw,cpu,cpuacct`;
const v1Quota = (folder: string, quota: number): Record<string, string> => ({
  [`${folder}/cpu.cfs_quota_us`]: `${quota}\n`,
  [`${folder}/cpu.cfs_period_us`]: '100000\n',
});

test.each<[string, string, string, Record<string, string>, number]>([
  ['version 2 in a container', V2, '0::/', { 'cpu.max': '150000 100000\n' }, 1.5],
  ['version 2 without a quota', V2, '0::/', { 'cpu.max': 'max 100000\n' }, Infinity],
  ['a tighter group above', V2, '0::/a/b', { 'a/cpu.max': '100000 50000\n', 'a/b/cpu.max': '400000 100000\n' }, 2],
  ['version 1 in a container', v1('/docker/a'), '4:cpu,cpuacct:/docker/a', v1Quota('cpu,cpuacct', 300000), 3],
  ['version 1 on a host', v1('/'), '5:cpuset:/\n4:cpu,cpuacct:/a', v1Quota('cpu,cpuacct/a', 50000), 0.5],
  ['version 1 without a quota', v1('/'), '4:cpu,cpuacct:/', v1Quota('cpu,cpuacct', -1), Infinity],
  ['a system without groups', '', '', {}, Infinity],
])('the CPU quota is read for %s', (_, mountinfo, cgroup, groupFiles, cores) => {
  const root = mkdtempSync(join(tmpdir(), 'cores-'));
  const write = (path: string, text: string): void => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  };
  try {
    write('proc/self/mountinfo', mountinfo);
    write('proc/self/cgroup', cgroup);
    for (const [path, text] of Object.entries(groupFiles)) write(`sys/fs/cgroup/${path}`, text);
    expect(cpuQuota(root)).toBe(cores);
  } finally {
    rmSync(root, { recursive: true });
  }
});
