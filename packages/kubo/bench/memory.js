// Runs the job on a 256³ mesh in a process of its own, and prints its peak memory and time.
import { wannier90Model } from '../../../tools/testing/models/index.js';
import { runJob } from './job.js';

// The system's own high-water mark would include that of the parent process.
let peak = 0;
const onProgress = () => (peak = Math.max(peak, process.memoryUsage.rss()));
const { timing } = await runJob(await wannier90Model('Pt'), { mesh: 256, threads: 2, onProgress });
console.log(JSON.stringify({ megabytes: peak / 1e6, seconds: timing.seconds }));
