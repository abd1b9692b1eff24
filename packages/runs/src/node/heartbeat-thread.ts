import { utimes } from 'node:fs';
import { workerData } from 'node:worker_threads';

const { file, idle, every } = workerData as { file: string; idle: Int32Array; every: number };

// The file is absent until some rank waits.
setInterval(() => Atomics.load(idle, 0) === 0 && utimes(file, new Date(), new Date(), () => {}), every);
