// Runs the job on a 256³ mesh in a process of its own, and prints its peak memory and time.
import { bundledModel } from '@hall/wannier/node';
import { runJob } from './job.js';

const { timing } = await runJob(await bundledModel('Pt'), { mesh: 256, threads: 2 });
console.log(
  JSON.stringify({ megabytes: (1024 * process.resourceUsage().maxRSS) / 1e6, seconds: timing.seconds }),
);
