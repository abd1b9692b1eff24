export { threadedRunner, type ThreadOptions } from './threaded-runner.js';
