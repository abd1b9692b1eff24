// The files that the user has dropped or picked. They stay on the disk until a worker reads them.
import { printable } from '../../src/output/text.js';
import { find, make } from '../dom.js';
import { clear, ControlError } from './flags.js';

/** The seed, and the ending that tells `parseModel` what a file holds. */
const MODEL_FILE =
  /^([^.].*?)(\.hall|_(?:tb|hr|r|wsvec|hall_spin|hall_orbital)\.dat|_centres\.xyz|\.(?:win|eig|mmn)|\.(?:chk|spn)(?:\.fmt)?)(?:\.gz)?$/is;

/** The endings of the files with a Hamiltonian, in the order in which they are preferred. */
const MAIN_FILES = ['.hall', '_tb.dat', '_hr.dat', '.chk'];

const seedOf = ({ name }: File) => MODEL_FILE.exec(name)?.[1];

const endsIn = ({ name }: File, ending: string) => MODEL_FILE.exec(name)![2].toLowerCase().startsWith(ending);

const isMainFile = (file: File) => seedOf(file) && MAIN_FILES.some((ending) => endsIn(file, ending));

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

  /** Those that a model is read from, with the one that names it on a command line first. */
  get used(): File[] {
    const rank = (file: File) => MAIN_FILES.toReversed().findIndex((ending) => endsIn(file, ending));
    return this.files.filter(seedOf).sort((a, b) => rank(b) - rank(a));
  }

  /** The files of two runs could fit together, and give a wrong model. */
  check(): void {
    const seeds = [...new Set(this.used.map(seedOf))];
    if (seeds.length === 1) return;
    throw new ControlError(
      'example',
      seeds.length === 0
        ? `Drop or choose the files of a model. One of them ends in ${MAIN_FILES.join(' or ')}. Drop the files of a folder, not the folder.`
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
        this.show(rest, !!isMainFile(file) && !rest.some(isMainFile));
        this.picker.focus();
      };
      const about = make('small', {}, seedOf(file) ? sizeOf(file) : 'not used');
      return make('li', {}, make('span', {}, name), about, remove);
    });
    find(this.form, '.files').replaceChildren(...items);
    this.form.dispatchEvent(new Event('input'));
  }
}
