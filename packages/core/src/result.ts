/** A physical quantity with its unit. */
export interface Quantity<Value> {
  readonly unit: string;
  readonly value: Value;
}

/** An assumption, approximation or doubt that goes with a model or a result. */
export interface Note {
  /** A stable name for programs to test, such as `on-site-orbital-moment`. */
  readonly code: string;
  /** A warning means that the result may be wrong. */
  readonly level: 'info' | 'warning';
  readonly message: string;
  /** The responses that the note concerns. It concerns all of them where this is absent. */
  readonly concerns?: readonly string[];
}

export interface Progress {
  readonly done: number;
  readonly total: number;
}

/** What every long call takes. */
export interface TaskControl {
  readonly onProgress?: (progress: Progress) => void;
  /** On abort the call rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}

/** Plain data and typed arrays, by name. A record only spares work, so one that is lost or damaged is just absent. */
export interface PointRecords {
  get<Value>(name: string): Promise<Value | undefined>;
  put(name: string, value: object): Promise<void>;
  clear(): Promise<void>;
}

/**
 * Keeps the finished k-points of a call that is cut short, for a later call with the same `inputs`.
 * `pointFolder` of `@hall/cdft/node` is one.
 */
export type PointStore = (inputs: string) => PointRecords;
