import { RemoteWorker, serve, WorkerPool } from '@hall/runs';
import { startWorker } from '@hall/runs/node';
import { setTimeout as sleep } from 'node:timers/promises';
import { MessageChannel } from 'node:worker_threads';
import { expect, onTestFinished, test } from 'vitest';

function connected(methodsOf) {
  const { port1, port2 } = new MessageChannel();
  const report = serve(
    port1,
    methodsOf((value) => report(value)),
  );
  const worker = new RemoteWorker(
    (call) => port2.postMessage(call),
    () => port2.close(),
  );
  port2.on('message', worker.receive);
  onTestFinished(() => worker.close());
  return worker;
}

test('a call ends after its reports have been dealt with, in their order', async () => {
  const worker = connected((report) => ({ count: (to) => ([...Array(to).keys()].forEach(report), 'done') }));
  const seen = [];
  worker.onReport = async (value) => void (await sleep(3 - value), seen.push(value));
  expect([await worker.call('count', 3), seen]).toEqual(['done', [0, 1, 2]]);
});

test('an error reaches the caller, and the worker goes on', async () => {
  const worker = connected(() => ({ zeros: (length) => Array(length).fill(0) }));
  await expect(worker.call('zeros', -1)).rejects.toThrow('Invalid array length');
  expect(await worker.call('zeros', 2)).toEqual([0, 0]);
});

test('a pool gives each caller its own result, with one call at a time on each worker', async () => {
  let [running, most] = [0, 0];
  async function square(x) {
    most = Math.max(most, ++running);
    await sleep(20 - x);
    running--;
    return x * x;
  }
  const pool = new WorkerPool([0, 1].map(() => connected(() => ({ square }))));
  expect(await Promise.all([1, 2, 3, 4, 5].map((x) => pool.call('square', x)))).toEqual([1, 4, 9, 16, 25]);
  expect(most).toBe(2);
});

test('the calls of a thread that dies reject', async () => {
  const worker = startWorker(new URL('data:text/javascript,process.exit()'));
  await expect(worker.call('any')).rejects.toThrow(/has died/);
  await expect(worker.call('any')).rejects.toThrow(/has died/);
});
