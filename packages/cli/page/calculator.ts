// One tab: its form, its calculations and its results.
import { printable } from '@hall/core';
import { workLine } from '../src/output/text.js';
import type { FileList } from './controls/file-list.js';
import { type Control, ControlError } from './controls/flags.js';
import { listFolded } from './controls/folded.js';
import { keep, type KeptForm } from './controls/kept.js';
import { settingsOf } from './controls/settings.js';
import { valuesIn } from './controls/values.js';
import { controlOf, labelOf, reworded } from './controls/wording.js';
import { copyOf, find } from './dom.js';
import { Card } from './results/card.js';
import { portraitContent } from './results/portrait.js';
import { ScanView } from './results/scan-view.js';
import { Status } from './results/status.js';
import { Run, startJobWorker } from './run.js';
import type { Job, News, Refusal } from './work/messages.js';

export class Calculator {
  private running?: Run;
  /** Asked for while another runs. It takes that one's place only once its settings have passed every check. */
  private next?: Run;
  /** The worker of the last run, which still has its model. */
  private idle?: Worker;
  private resultKey?: string;
  /** When a file was refused. It may have changed on the disk, so no earlier run is that of the form. */
  private fileRefusedAt?: number;
  private readonly form: HTMLFormElement;
  private readonly status: Status;
  private readonly portrait: Card;
  private readonly scan: ScanView;

  constructor(
    panel: HTMLElement,
    kept?: KeptForm,
    private readonly files?: FileList,
  ) {
    panel.append(copyOf('#results'));
    find(panel, '.portrait h2').textContent = panel.dataset.portrait!;
    const status = find(panel, '.status');
    this.form = find(panel, 'form');
    this.status = new Status(status);
    this.portrait = new Card(find(panel, '.portrait'));
    this.scan = new ScanView(panel, this.form);
    this.form.addEventListener('input', () => this.refresh());
    this.form.addEventListener('reset', () => setTimeout(() => this.form.dispatchEvent(new Event('input'))));
    this.form.onsubmit = async (event) => {
      event.preventDefault();
      await files?.ready;
      this.compute();
      this.status.bringIntoView();
    };
    find(status, 'button').onclick = () => {
      for (const run of [this.running, this.next]) run?.stop();
      this.running = this.next = undefined;
      this.status.set('cancelled', 'Cancelled.');
      find(this.form, '[type=submit]').focus({ preventScroll: true });
    };
    listFolded(this.form);
    this.begin(kept);
  }

  /** A reload must be a way out of a calculation that takes too long, so only one that ended is repeated. */
  private begin(kept?: KeptForm): void {
    if (kept?.files.length) {
      const names = printable(kept.files.join(', '));
      this.status.set('waiting', `A reload keeps the settings, but no files. Drop these again: ${names}.`);
    } else if (kept && !kept.hasResult)
      this.status.set('waiting', 'The settings were kept. Press “Compute”.');
    else this.compute();
  }

  private compute(): void {
    for (const control of this.form.elements) control.ariaInvalid = null;
    this.status.alert('');
    const settings = settingsOf(this.form, this.files);
    try {
      const job = settings.job();
      const run = new Run(this.idle ?? startJobWorker(), settings, job, this.hear.bind(this));
      this.next?.stop();
      this.idle = undefined;
      if (this.running) this.next = run;
      else this.running = run;
    } catch (error) {
      if (!(error instanceof ControlError)) throw error;
      const control = controlOf(this.form, error.flag)!;
      this.fail(`${labelOf(control)}: ${printable(error.message)}`, [control]);
      control.ariaInvalid = 'true';
      control.focus({ preventScroll: true });
    }
    this.showProgress();
  }

  /** Unfolds the controls that the text names. */
  private fail(text: string, named: readonly Control[]): void {
    this.status.set('failed');
    this.status.alert(text);
    for (const control of named) control.closest('details')?.setAttribute('open', '');
  }

  private refuse({ file, text: message }: Refusal, fileNames: readonly string[]): void {
    if (file !== undefined) this.fileRefusedAt = performance.now();
    const { text, named } = reworded(message, this.form, fileNames);
    const lack = fileNames.length > 0 && text.includes('.win file') ? this.files!.lack : '';
    this.fail(`Error: ${text} ${lack}`.trim(), named);
  }

  private hear(run: Run, news: News): void {
    if (run === this.next && ('isSumming' in news || 'scan' in news)) {
      this.running!.stop();
      [this.running, this.next] = [run, undefined];
    }
    const { settings } = run;
    this.showPortrait();
    if ('scan' in news) {
      if (run.startedAt > this.fileRefusedAt!) this.fileRefusedAt = undefined;
      this.resultKey = settings.key;
      const { timing, settings: machine } = news.scan.result;
      void this.scan.show(news.scan, settings);
      this.status.set('done', `Done: ${workLine('k-point', timing, machine)}`);
    } else if ('refusal' in news && run === (this.next ?? this.running))
      this.refuse(news.refusal, settings.input.files);
    if ('scan' in news || 'refusal' in news) this.end(run);
    this.showProgress();
  }

  private end(run: Run): void {
    if (this.next || run.isBroken) run.stop();
    else this.idle = run.release();
    if (run === this.running) this.running = this.next;
    this.next = undefined;
    this.showPortrait();
    this.refresh();
  }

  private showPortrait(): void {
    const run = this.running;
    if (!run?.portrait) return;
    void this.portrait.show(portraitContent(run.portrait), run.settings.modelKey, run.settings.modelInput);
    run.portrait = undefined;
    this.refresh();
  }

  private showProgress(): void {
    const { running, next } = this;
    if (next) this.status.follow(next, 'The earlier calculation goes on until this one is ready. ');
    else if (running)
      this.status.follow(running, this.status.hasAlert ? 'The earlier calculation goes on. ' : '');
  }

  /** Marks the results that are not those of the form, and keeps the form for a reload. */
  private refresh(): void {
    const { modelKey, key, input } = settingsOf(this.form, this.files);
    const isSure = this.fileRefusedAt === undefined;
    this.portrait.compare(isSure ? modelKey : undefined);
    this.scan.card.compare(isSure ? key : undefined);
    listFolded(this.form);
    keep(this.form.dataset.command as Job['command'], {
      values: valuesIn(this.form),
      hasResult: key === this.resultKey,
      files: input.files,
    });
  }
}
