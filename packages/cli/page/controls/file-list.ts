// The files that the user has dropped or picked. They stay on the disk until a worker reads them.
import { printable } from '../../src/output/text.js';
import { find, make } from '../dom.js';
import { ControlError } from './flags.js';
import { isHamiltonian, isUsed, missingWin, type ModelFiles, seedsOf, withAdded } from './model-files.js';

const sizeOf = ({ size }: File) =>
  size < 1e6 ? `${Math.ceil(size / 1e3)} kB` : `${(size / 1e6).toFixed(1)} MB`;

const namesOf = (files: readonly File[]) => printable(files.map(({ name }) => name).join(', '));

export class FileList {
  /** Another object for each model, while the list has a Hamiltonian. */
  model?: { readonly name: string };
  private files: ModelFiles<File> = { listed: [], undecided: [] };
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
    return this.files.listed.filter(isUsed);
  }

  get seeds(): string[] {
    return seedsOf(this.files.listed);
  }

  /** Names the .win file, if it is missing. */
  get lack(): string {
    const name = missingWin([...this.files.listed, ...this.files.undecided]);
    return name ? `${printable(name)} is not among the files.` : '';
  }

  /** The files of two runs could fit together, and give a wrong model. */
  check(): void {
    const { seeds, question } = this;
    if (question) throw new ControlError('example', `${question} Press “Keep them” or “Remove them”.`);
    if (seeds.length === 1) return;
    throw new ControlError(
      'example',
      seeds.length === 0
        ? 'Drop or choose the files of a model. One of them ends in .hall, _tb.dat, _hr.dat or .chk. Drop the files of a folder, not the folder.'
        : `The files belong to the seeds ${seeds.join(', ')}. Remove all but those of one.`,
    );
  }

  private get question(): string {
    const names = namesOf(this.files.undecided);
    return (
      names && `These files came with the earlier Hamiltonian: ${names}. Do they belong to the new one too?`
    );
  }

  private add(added: readonly File[]): void {
    if (added.length === 0) return;
    const { isNewModel, removed, ...files } = withAdded(this.files, added);
    if (isNewModel) this.model = undefined;
    find<HTMLInputElement>(this.form, '#own-files').checked = true;
    this.show(files, removed);
  }

  private notify(name: string, text: string): void {
    const notice = find(this.form, `.notice.${name}`);
    (notice.querySelector('span') ?? notice).textContent = text;
    notice.hidden = !text;
  }

  private show(files: ModelFiles<File>, removed: readonly File[] = []): void {
    this.files = files;
    const { listed } = files;
    const hamiltonian = listed.find(isHamiltonian);
    this.model = hamiltonian && (this.model ?? { name: hamiltonian.name });
    const items = listed.map((file) => {
      const name = printable(file.name);
      const remove = make('button', { type: 'button', ariaLabel: `Remove ${name}` }, '×');
      remove.onclick = () => {
        this.show({ ...files, listed: listed.filter((other) => other !== file) });
        this.picker.focus();
      };
      const about = make('small', {}, isUsed(file) ? sizeOf(file) : 'not used');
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
