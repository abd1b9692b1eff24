// The line that tells how a calculation goes.
import type { Progress } from '@hall/core';
import { duration } from '../../src/output/text.js';
import { find } from '../dom.js';

export type State = 'running' | 'done' | 'cancelled' | 'failed';

export class Status {
  /** The pace counts from the first points that were done. */
  private first?: { readonly time: number; readonly done: number };
  private readonly bar: HTMLProgressElement;

  constructor(private readonly element: HTMLElement) {
    this.bar = find(element, 'progress');
  }

  get isRunning(): boolean {
    return this.element.dataset.state === 'running';
  }

  /** Screen readers announce `text`, but not each step of progress. */
  set(state: State, text: string): void {
    this.first = undefined;
    this.element.dataset.state = state;
    this.bar.removeAttribute('value');
    find(this.element, '[role=status]').textContent = state === 'failed' ? '' : text;
    find(this.element, '[role=alert]').textContent = state === 'failed' ? text : '';
    find(this.element, '.pace').textContent = '';
  }

  advance({ done, total }: Progress): void {
    if (!this.bar.hasAttribute('value')) this.set('running', 'Summing over the zone:');
    this.bar.value = done / total;
    if (done > 0) this.first ??= { time: performance.now(), done };
    const seconds = this.first ? (performance.now() - this.first.time) / 1000 : 0;
    const left =
      seconds > 1 && done > this.first!.done
        ? `, ${duration((seconds * (total - done)) / (done - this.first!.done))} left`
        : '';
    find(this.element, '.pace').textContent =
      `${Math.floor((100 * done) / total)}% of ${total.toLocaleString('en')} points${left}`;
  }
}
