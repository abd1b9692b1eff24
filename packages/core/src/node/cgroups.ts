// Linux's control groups, versions 1 and 2. Slurm puts its limits on a group above the process's own.
import { readFileSync } from 'node:fs';
import { posix } from 'node:path';

/** Infinite where there is none. */
export interface CgroupLimits {
  readonly cores: number;
  readonly bytes: number;
}

function textOf(file: string): string {
  try {
    return readFileSync(file, 'utf8').trim();
  } catch {
    return '';
  }
}

/** Of a list such as 0-3,8. */
const countOf = (list: string) =>
  list.split(',').reduce((count, range) => {
    const [first, last = first] = range.split('-').map(parseFloat);
    return count + last - first + 1;
  }, 0);

/** "max", −1 and a missing file all mean no limit. */
const least = (values: number[]) => Math.min(...values.filter((value) => value > 0));

export function cgroupLimits(root = '/'): CgroupLimits {
  const [cores, bytes]: number[][] = [[], []];
  for (const line of textOf(posix.join(root, 'proc/self/cgroup')).split('\n')) {
    const [, controllers, own] = /^\d+:([^:]*):(\/.*)$/.exec(line) ?? [];
    if (own === undefined || !/^$|cpu|memory/.test(controllers)) continue;
    for (let group = own; ; group = posix.dirname(group)) {
      const read = (name: string) => textOf(posix.join(root, 'sys/fs/cgroup', controllers, group, name));
      const [quota, period] = (
        read('cpu.max') || `${read('cpu.cfs_quota_us')} ${read('cpu.cfs_period_us')}`
      ).split(' ');
      cores.push(Math.ceil(Number(quota) / Number(period)));
      // A rank's own group may hold only the cores that it is bound to, which are not shared again.
      if (group === '/') cores.push(countOf(read('cpuset.cpus.effective') || read('cpuset.effective_cpus')));
      bytes.push(Number(read('memory.max') || read('memory.limit_in_bytes')));
      if (group === '/') break;
    }
  }
  return { cores: least(cores), bytes: least(bytes) };
}
