// A worker that sums blocks of one task. The page gives it a port, whose first message is the briefing.
import { localRunner, type ZoneTask } from '@hall/zone';
import type { Block, Briefing, Crew, Reply } from './crew.js';

let crew: Crew | undefined;

async function brief({ task, setup }: Briefing): Promise<undefined> {
  const { createIntegrand }: ZoneTask = await import(/* @vite-ignore */ task.module);
  crew = await localRunner().start({ ...task, createIntegrand, prepare: () => setup }, 0);
}

onmessage = ({ ports: [port] }) => {
  const reply = (message: Reply) => port.postMessage(message);
  port.onmessage = ({ data }: MessageEvent<Briefing | Block>) =>
    ('task' in data ? brief(data) : crew!.sum(data)).then(
      (result) => reply({ result }),
      (error) => reply({ error }),
    );
};
