// The line that tells how a calculation goes, below the reason why the last one was refused.
import { counted, duration } from '../../src/output/text.js';
import { find } from '../dom.js';
import type { Run } from '../run.js';

export type State = 'waiting' | 'running' | 'done' | 'cancelled' | 'failed';

/** As in layout.css. */
const ONE_COLUMN = '(width < 760px)';

function paceOf({ progress, secondsLeft, diagonalised }: Run): string {
  if (!progress) return diagonalised > 0 ? counted(diagonalised, 'diagonalisation') : '';
  // One point of a large cell takes many seconds, and is less than a percent.
  const permille = Math.floor((1000 * progress.done) / progress.total);
  const percent = permille < 100 ? permille / 10 : Math.floor(permille / 10);
  const left = secondsLeft === undefined ? '' : `, ${duration(secondsLeft)} left`;
  return `${percent}% of ${progress.total.toLocaleString('en')} points${left}`;
}

function clockOf({ startedAt }: Run): string {
  const seconds = Math.floor((performance.now() - startedAt) / 1000);
  return seconds < 2 ? '' : `(${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')} so far)`;
}

export class Status {
  private clock?: number;
  private readonly bar: HTMLProgressElement;

  constructor(private readonly element: HTMLElement) {
    this.bar = find(element, 'progress');
  }

  /** Screen readers announce `text`, but not each step of progress. */
  set(state: State, text = ''): void {
    clearTimeout(this.clock);
    this.element.dataset.state = state;
    const line = find(this.element, '[role=status]');
    if (line.textContent !== text) line.textContent = text;
    find(this.element, '.pace').textContent = '';
  }

  /** The clock goes on while one step takes long. */
  follow(run: Run, preface = ''): void {
    this.set('running', preface + run.stage);
    if (run.progress) this.bar.value = run.progress.done / run.progress.total;
    else this.bar.removeAttribute('value');
    find(this.element, '.pace').textContent = `${paceOf(run)} ${clockOf(run)}`.trim();
    this.clock = setTimeout(() => this.follow(run, preface), 500);
  }

  get hasAlert(): boolean {
    return find(this.element, '[role=alert]').textContent !== '';
  }

  alert(text: string): void {
    find(this.element, '[role=alert]').textContent = text;
  }

  /** On a phone the results are below the form. The focus goes along, which closes the keyboard. */
  bringIntoView(): void {
    const { top } = this.element.getBoundingClientRect();
    if (top >= 0 && top < innerHeight / 4) return;
    this.element.scrollIntoView({ block: 'start' });
    if (matchMedia(ONE_COLUMN).matches) this.element.focus({ preventScroll: true });
  }
}
