// The files that the user has dropped or picked. They stay on the disk until a worker reads them.
import { classifyFile } from '@hall/wannier';
import { printable } from '../../src/output/text.js';
import { find, make } from '../dom.js';
import { clear, ControlError } from './flags.js';

/** The kinds of files with a Hamiltonian. */
const MAIN_KINDS = ['hall', 'tb', 'hr', 'chk'];

/** Hidden files, such as macOS's, are left out. */
const kindOf = ({ name }: File) => (name.startsWith('.') ? undefined : classifyFile(name));

/** Empty for a DFT program's file, which goes with any seed. */
const seedOf = (file: File) => kindOf(file)?.seed;

const isMainFile = (file: File) => MAIN_KINDS.includes(kindOf(file)?.kind ?? '');

const sizeOf = ({ size }: File) =>
  size < 1e6 ? `${Math.ceil(size / 1e3)} kB` : `${(size / 1e6).toFixed(1)} MB`;

export class FileList {
  private files: File[] = [];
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
  }

  /** Those that a model is read from. */
  get used(): File[] {
    return this.files.filter(kindOf);
  }

  get seeds(): string[] {
    return [...new Set(this.files.flatMap((file) => seedOf(file) || []))];
  }

  /** The files of two runs could fit together, and give a wrong model. */
  check(): void {
    const { seeds } = this;
    if (seeds.length === 1) return;
    throw new ControlError(
      'example',
      seeds.length === 0
        ? 'Drop or choose the files of a model. One of them ends in .hall, _tb.dat, _hr.dat or .chk. Drop the files of a folder, not the folder.'
        : `The files belong to the seeds ${seeds.join(', ')}. Remove all but those of one.`,
    );
  }

  /** A new seed or Hamiltonian takes the place of all old files, since many runs share one seed name. */
  private add(added: readonly File[]): void {
    if (added.length === 0) return;
    const isNewSeed = (file: File) => seedOf(file) && !this.files.some((old) => seedOf(old) === seedOf(file));
    const isNewRun =
      (added.some(isNewSeed) && this.files.some(seedOf)) ||
      (added.some(isMainFile) && this.files.some(isMainFile));
    const kept = isNewRun ? [] : this.files.filter((old) => !added.some(({ name }) => name === old.name));
    find<HTMLInputElement>(this.form, '#own-files').checked = true;
    this.show([...kept, ...added], isNewRun);
  }

  /** How to read one model says nothing about the next, so the options go with its Hamiltonian. */
  private show(files: File[], isNewRun: boolean): void {
    const reading = find(this.form, '.reading');
    if (isNewRun) clear(reading);
    find(reading, '.cleared').hidden = !isNewRun;
    this.files = files;
    const items = files.map((file) => {
      const name = printable(file.name);
      const remove = make('button', { type: 'button', ariaLabel: `Remove ${name}` }, '×');
      remove.onclick = () => {
        const rest = files.filter((other) => other !== file);
        this.show(rest, isMainFile(file) && !rest.some(isMainFile));
        this.picker.focus();
      };
      const about = make('small', {}, kindOf(file) ? sizeOf(file) : 'not used');
      return make('li', {}, make('span', {}, name), about, remove);
    });
    find(this.form, '.files').replaceChildren(...items);
    this.form.dispatchEvent(new Event('input'));
  }
}
