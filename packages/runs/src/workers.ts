// Calls to the methods of a worker, which may be a thread of Node or a Web Worker.
type Call = readonly [method: string, args: unknown[]];

/** Any number of reports come before the end of a call. */
type Reply = { readonly report: unknown } | { readonly result: unknown } | { readonly error: unknown };

type Method = (...args: never[]) => unknown;

/** What the message ports of Node and of browsers share. */
interface Port {
  postMessage(message: unknown, transfer: ArrayBuffer[]): void;
  addEventListener(type: 'message', listener: (event: Event) => void): void;
  start(): void;
}

/**
 * Answers calls in a worker, and gives a function that sends a report to the caller. `buffersOf` names the memory of a
 * result that may move without a copy.
 */
export function serve(
  port: Port,
  methods: Readonly<Record<string, Method>>,
  buffersOf: (result: never, method: string) => ArrayBuffer[] = () => [],
): (report: unknown) => void {
  const reply = (message: Reply, transfer: ArrayBuffer[] = []) => port.postMessage(message, transfer);
  port.addEventListener('message', async (event) => {
    const [method, args] = (event as MessageEvent<Call>).data;
    try {
      const result = await methods[method](...(args as never[]));
      reply({ result }, buffersOf(result as never, method));
    } catch (error) {
      reply({ error });
    }
  });
  port.start();
  return (report) => reply({ report });
}

type ArgumentsOf<Of> = Of extends (...args: infer Arguments) => unknown ? Arguments : never;
type ResultOf<Of> = Of extends (...args: never[]) => infer Result ? Awaited<Result> : never;

/** The caller's side of `serve`, for one call at a time. Whoever starts the worker passes its events to `receive` and `fail`. */
export class RemoteWorker<Methods> {
  /** A call ends only after this has dealt with all its reports. */
  onReport?: (report: never) => void | Promise<void>;
  private pending?: { resolve(result: unknown): void; reject(error: unknown): void };
  private reported: Promise<void> = Promise.resolve();
  private failure?: unknown;

  constructor(
    private readonly send: (call: Call) => void,
    readonly close: () => unknown,
  ) {}

  readonly receive = (reply: Reply): void => {
    if ('report' in reply) {
      this.reported = this.reported.then(() => this.onReport?.(reply.report as never)).catch(this.fail);
      return;
    }
    const { resolve, reject } = this.pending!;
    void this.reported.then(() => ('error' in reply ? reject(reply.error) : resolve(reply.result)));
  };

  /** Rejects the present call and all later ones. */
  readonly fail = (error: unknown): void => {
    this.failure ??= error;
    this.pending?.reject(this.failure);
  };

  call<Name extends keyof Methods & string>(
    method: Name,
    ...args: ArgumentsOf<Methods[Name]>
  ): Promise<ResultOf<Methods[Name]>> {
    if (this.failure) return Promise.reject(this.failure);
    return new Promise((resolve, reject) => {
      this.pending = { resolve, reject };
      this.send([method, args]);
    });
  }
}

/** Workers that can each take any call. */
export class WorkerPool<Methods> {
  private readonly idle: RemoteWorker<Methods>[];
  private readonly waiting: ((worker: RemoteWorker<Methods>) => void)[] = [];

  constructor(readonly workers: readonly RemoteWorker<Methods>[]) {
    this.idle = [...workers];
  }

  /** Calls the first worker that is free. */
  async call<Name extends keyof Methods & string>(
    method: Name,
    ...args: ArgumentsOf<Methods[Name]>
  ): Promise<ResultOf<Methods[Name]>> {
    const worker =
      this.idle.pop() ?? (await new Promise<RemoteWorker<Methods>>((take) => this.waiting.push(take)));
    try {
      return await worker.call(method, ...args);
    } finally {
      const next = this.waiting.shift();
      if (next) next(worker);
      else this.idle.push(worker);
    }
  }

  async close(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.close()));
  }
}
