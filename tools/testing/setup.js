import { afterEach } from 'vitest';

// A run of synchronous tests would keep a worker from answering the runner, which gives up after a minute.
afterEach(() => new Promise((resume) => setTimeout(resume)));
