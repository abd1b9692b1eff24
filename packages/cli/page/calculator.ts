// One tab: its form, its worker and its results.
import { printable, workLine } from '../src/output/text.js';
import type { FileList } from './controls/file-list.js';
import { ControlError, type Control } from './controls/flags.js';
import { listFolded } from './controls/folded.js';
import { settingsOf, type Settings } from './controls/settings.js';
import { controlOf, labelOf, reworded } from './controls/wording.js';
import { copyOf, find } from './dom.js';
import { Card } from './results/card.js';
import { portraitContent } from './results/portrait.js';
import { ScanView } from './results/scan-view.js';
import { Status } from './results/status.js';
import type { News } from './work/messages.js';
import { startWorker, WORKER_FAILED } from './work/start-worker.js';

export class Calculator {
  private worker?: Worker;
  /** A file may have changed on the disk, so after its refusal no shown result is that of the form. */
  private isFileRefused = false;
  private readonly form: HTMLFormElement;
  private readonly status: Status;
  private readonly portrait: Card;
  private readonly scan: ScanView;

  constructor(
    panel: HTMLElement,
    private readonly files?: FileList,
  ) {
    panel.append(copyOf('#results'));
    find(panel, '.portrait h2').textContent = panel.dataset.portrait!;
    const status = find(panel, '.status');
    this.form = find(panel, 'form');
    this.status = new Status(status);
    this.portrait = new Card(find(panel, '.portrait'));
    this.scan = new ScanView(panel, this.form);
    this.form.addEventListener('input', () => {
      this.markStale();
      listFolded(this.form);
    });
    this.form.onsubmit = (event) => {
      event.preventDefault();
      status.scrollIntoView({ block: 'nearest' });
      this.compute();
    };
    find(status, 'button').onclick = () => {
      this.stop();
      this.status.set('cancelled', 'Cancelled.');
      find(this.form, '[type=submit]').focus({ preventScroll: true });
    };
  }

  compute(): void {
    if (this.status.isRunning) this.stop();
    for (const control of this.form.elements) control.ariaInvalid = null;
    const settings = settingsOf(this.form, this.files);
    try {
      const job = settings.job();
      this.worker ??= startWorker(new URL('./work/job-worker.js', import.meta.url));
      this.worker.onmessage = ({ data }: MessageEvent<News>) => this.hear(data, settings);
      this.worker.onerror = this.worker.onmessageerror = () => {
        this.stop();
        this.fail(WORKER_FAILED);
      };
      this.worker.postMessage(job);
      this.status.set('running', 'Starting…');
    } catch (error) {
      if (!(error instanceof ControlError)) throw error;
      const control = controlOf(this.form, error.flag)!;
      this.fail(`${labelOf(control)}: ${printable(error.message)}`, [control]);
      control.ariaInvalid = 'true';
      control.focus({ preventScroll: true });
    }
  }

  /** The workers that it started end with it. */
  private stop(): void {
    if (this.worker) this.worker.onmessage = this.worker.onerror = null;
    this.worker?.terminate();
    this.worker = undefined;
  }

  /** Unfolds the controls that the text names. */
  private fail(text: string, named: readonly Control[] = []): void {
    this.status.set('failed', text);
    for (const control of named) control.closest('details')?.setAttribute('open', '');
  }

  private hear(news: News, settings: Settings): void {
    if ('stage' in news) this.status.set('running', news.stage);
    else if ('progress' in news) this.status.advance(news.progress);
    else if ('portrait' in news)
      void this.portrait.show(portraitContent(news.portrait), settings.modelKey, settings.modelInput);
    else if ('scan' in news) {
      this.isFileRefused = false;
      const { timing, settings: machine } = news.scan.result;
      void this.scan.show(news.scan, settings);
      this.status.set('done', `Done: ${workLine('k-point', timing, machine)}`);
    } else {
      this.isFileRefused ||= news.refusal.place !== '';
      const { text, named } = reworded(news.refusal.text, this.form);
      this.fail(`Error: ${printable(news.refusal.place)}${text}`, named);
    }
    if (!('progress' in news)) this.markStale();
  }

  private markStale(): void {
    const { modelKey, key }: Partial<Settings> = this.isFileRefused ? {} : settingsOf(this.form, this.files);
    this.portrait.compare(modelKey);
    this.scan.card.compare(key);
  }
}
