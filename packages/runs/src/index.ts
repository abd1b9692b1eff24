export { RemoteWorker, serve, WorkerPool } from './workers.js';
