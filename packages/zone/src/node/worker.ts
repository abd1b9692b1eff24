// The entry point of a worker thread.
import { sameBackend } from '@hall/linalg/node';
import { parentPort } from 'node:worker_threads';
import { serveSums } from '../workers.js';

serveSums(parentPort!, sameBackend);
