import { launchedRole } from '@hall/core/node';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { cgroupLimits } from '../dist/node/cgroups.js';
import { coresOf, memoryOf } from '../dist/node/resources.js';

const GIB = 2 ** 30;
const node = {
  env: {},
  cores: 128,
  boundCores: 128,
  bytes: 512 * GIB,
  cgroup: { cores: Infinity, bytes: Infinity },
};
const step = {
  SLURM_PROCID: '5',
  SLURM_STEP_NUM_TASKS: '11',
  SLURM_STEP_TASKS_PER_NODE: '4(x2),3',
  SLURM_NODEID: '1',
};
const openMpi = { OMPI_COMM_WORLD_RANK: '2', OMPI_COMM_WORLD_SIZE: '8', OMPI_COMM_WORLD_LOCAL_SIZE: '4' };

test('a rank comes from the launcher, and never from a batch script', () => {
  expect(launchedRole(step)).toEqual({ kind: 'rank', index: 5, count: 11 });
  // A step inherits this from the interactive shell that starts it.
  expect(launchedRole({ ...step, SLURM_PTY_PORT: '4000' })).toEqual({ kind: 'rank', index: 5, count: 11 });
  expect(launchedRole({ ...step, ...openMpi })).toEqual({ kind: 'rank', index: 2, count: 8 });
  expect(launchedRole({ PMI_RANK: '0', PMI_SIZE: '2' })).toEqual({ kind: 'rank', index: 0, count: 2 });
  for (const env of [{}, { SLURM_PROCID: '0', SLURM_NTASKS: '8' }, { PMI_RANK: '0', PMI_SIZE: '1' }])
    expect(launchedRole(env)).toEqual({ kind: 'alone' });
});

test.for([
  [{}, 128, 512],
  [{ env: openMpi }, 32, 128],
  [{ env: openMpi, boundCores: 2 }, 2, 128],
  [{ cgroup: { cores: 2.5, bytes: 3 * GIB } }, 2, 3],
  [{ env: { SLURM_CPUS_ON_NODE: '16', SLURM_MEM_PER_NODE: '8192' } }, 16, 8],
  [{ env: { SLURM_CPUS_ON_NODE: '2', SLURM_MEM_PER_CPU: '1536', SLURM_MEM_PER_NODE: '200' } }, 2, 3],
  [{ env: { SLURM_CPUS_ON_NODE: '1', SLURM_MEM_PER_NODE: '0' } }, 1, 512],
  [{ env: { ...step, SLURM_CPUS_ON_NODE: '16', SLURM_CPUS_PER_TASK: '3', SLURM_MEM_PER_CPU: '1024' } }, 3, 4],
])('the cores and the memory of a process: %j', ([given, cores, gibibytes]) => {
  expect([coresOf({ ...node, ...given }), memoryOf({ ...node, ...given })]).toEqual([cores, gibibytes * GIB]);
});

test.for([
  {
    'proc/self/cgroup': '0::/job/step\n',
    'sys/fs/cgroup/job/memory.max': '1000000\n',
    'sys/fs/cgroup/job/step/memory.max': 'max\n',
    'sys/fs/cgroup/job/step/cpu.max': '150000 100000\n',
  },
  {
    'proc/self/cgroup': '4:memory:/docker/a\n3:cpu,cpuacct:/docker/a\n',
    'sys/fs/cgroup/memory/memory.limit_in_bytes': '1000000\n',
    'sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us': '150000\n',
    'sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us': '100000\n',
  },
])('control groups of version 2 and 1 give the tightest limits above the process (%#)', (files) => {
  const root = mkdtempSync(join(tmpdir(), 'hall-cgroup-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  }
  expect(cgroupLimits(root)).toEqual({ cores: 2, bytes: 1e6 });
});
