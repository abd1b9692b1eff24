/** Work that ended without an answer, through no fault of the program. The message is all that is shown. */
export class Failure extends Error {
  override readonly name = 'Failure';
}

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** The first signal asks the work to stop, with a `Failure` as the reason. A second ends the process. */
export async function stoppable<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
  const controller = new AbortController();
  const release = () => SIGNALS.forEach((name) => process.off(name, stop));
  const stop = (name: string) => {
    release();
    controller.abort(new Failure(`the run was stopped by ${name}.`));
  };
  for (const name of SIGNALS) process.on(name, stop);
  try {
    return await work(controller.signal);
  } finally {
    release();
  }
}
