// The files that the user has dropped or picked. They stay on the disk until a worker reads them.
import { printable } from '@hall/core';
import { isWannierToolsInput } from '@hall/wannier';
import { find, make } from '../dom.js';
import { sourceOf } from '../work/files.js';
import { ControlError } from './flags.js';
import {
  type Entry,
  hasInput,
  mainOf,
  missingWin,
  type ModelFiles,
  seedsOf,
  usedOf,
  withAdded,
} from './model-files.js';

type FileEntry = Entry & { readonly file: File };

const sizeOf = ({ size }: File) =>
  size < 1e6 ? `${Math.ceil(size / 1e3)} kB` : `${(size / 1e6).toFixed(1)} MB`;

const namesOf = (entries: readonly Entry[]) => printable(entries.map(({ name }) => name).join(', '));

async function entryOf(file: File): Promise<FileEntry> {
  const { name } = file;
  const isFolder = await file
    .slice(0, 1)
    .arrayBuffer()
    .then(
      () => false,
      () => true,
    );
  if (isFolder || name.startsWith('.')) return { name, file, isIgnored: true };
  // A file that cannot be unpacked is refused when the model is read.
  return { name, file, isInput: await isWannierToolsInput(sourceOf(file)).catch(() => false) };
}

export class FileList {
  /** Another object for each model, while the list has a Hamiltonian. */
  model?: { readonly name: string };
  /** Once the files that were last added are in the list. */
  ready = Promise.resolve();
  private files: ModelFiles<FileEntry> = { listed: [], undecided: [] };
  private readonly picker: HTMLInputElement;

  /** Files may be dropped anywhere on the page; `onDrop` then brings the form into view. */
  constructor(
    private readonly form: HTMLFormElement,
    onDrop: () => void,
  ) {
    const picker = (this.picker = find(form, '#files'));
    picker.addEventListener('change', () => {
      this.add([...picker.files!]);
      picker.value = '';
    });
    const holdsFiles = ({ dataTransfer, target }: DragEvent) =>
      dataTransfer?.types.includes('Files') && !(target as Element).matches?.('[type=file][name]');
    for (const type of ['dragover', 'dragleave', 'drop'] as const) {
      addEventListener(type, (event) => {
        document.body.classList.toggle('dropping', type === 'dragover' && !!holdsFiles(event));
        if (!holdsFiles(event)) return;
        event.preventDefault();
        if (type !== 'drop') return;
        onDrop();
        this.add([...event.dataTransfer!.files]);
      });
    }
    for (const button of form.querySelectorAll<HTMLButtonElement>('.undecided button')) {
      button.onclick = () => {
        const { listed, undecided } = this.files;
        this.show({ listed: button.value === 'keep' ? [...listed, ...undecided] : listed, undecided: [] });
        picker.focus();
      };
    }
  }

  /** Those that a model is read from. */
  get used(): File[] {
    return usedOf(this.files.listed).map(({ file }) => file);
  }

  /** What the command takes, in a folder with these files. */
  get path(): string | undefined {
    const { listed } = this.files;
    const main = mainOf(listed);
    return main?.isInput ? '.' : /\.json\b/i.test(main?.name ?? '') ? main!.name : seedsOf(listed)[0];
  }

  /** Names the .win file, if it is missing. */
  get lack(): string {
    const name = missingWin([...this.files.listed, ...this.files.undecided]);
    return name ? `${printable(name)} is not among the files.` : '';
  }

  /** The files of two runs could fit together, and give a wrong model. */
  check(): void {
    const { question, files } = this;
    const seeds = seedsOf(files.listed);
    if (question) throw new ControlError('example', `${question} Press “Keep them” or “Remove them”.`);
    if (seeds.length === 1 || hasInput(files.listed)) return;
    throw new ControlError(
      'example',
      seeds.length === 0
        ? 'Drop or choose the files of a model. One of them ends in _tb.dat, _hr.dat, .chk, .hall or .json, or is the input of WannierTools. Drop the files of a folder, not the folder.'
        : `The files belong to the seeds ${seeds.join(', ')}. Remove all but those of one.`,
    );
  }

  private get question(): string {
    const names = namesOf(this.files.undecided);
    return names && `These files came with the earlier model: ${names}. Do they belong to the new one too?`;
  }

  private add(added: readonly File[]): void {
    if (added.length === 0) return;
    const list = find(this.form, '.files');
    list.ariaBusy = 'true';
    this.ready = this.ready.then(async () => {
      const entries = await Promise.all(added.map(entryOf));
      const { isNewModel, removed, ...files } = withAdded(this.files, entries);
      if (isNewModel) this.model = undefined;
      find<HTMLInputElement>(this.form, '#own-files').checked = true;
      this.show(files, removed);
      list.ariaBusy = null;
    });
  }

  private notify(name: string, text: string): void {
    const notice = find(this.form, `.notice.${name}`);
    (notice.querySelector('span') ?? notice).textContent = text;
    notice.hidden = !text;
  }

  private show(files: ModelFiles<FileEntry>, removed: readonly Entry[] = []): void {
    this.files = files;
    const { listed } = files;
    const [main, used] = [mainOf(listed), usedOf(listed)];
    this.model = main && (this.model ?? { name: main.name });
    const items = listed.map((entry) => {
      const name = printable(entry.name);
      const remove = make('button', { type: 'button', ariaLabel: `Remove ${name}` }, '×');
      remove.onclick = () => {
        this.show({ ...files, listed: listed.filter((other) => other !== entry) });
        this.picker.focus();
      };
      const about = make('small', {}, used.includes(entry) ? sizeOf(entry.file) : 'not used');
      return make('li', {}, make('span', {}, name), about, remove);
    });
    find(this.form, '.files').replaceChildren(...items);
    const { lack, question } = this;
    this.notify('missing', lack && `${lack} It gives the lattice, the projections and the Fermi level.`);
    this.notify(
      'removed',
      removed.length > 0 ? `The earlier model’s files were removed: ${namesOf(removed)}.` : '',
    );
    this.notify('undecided', question);
    this.form.dispatchEvent(new Event('input'));
  }
}
