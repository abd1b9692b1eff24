// The bash script that submits a run, does one of its shards, or merges them.
import { join } from 'node:path';

export interface SlurmJob {
  /** The words that start hall. */
  readonly hall: readonly string[];
  /** What follows them for the calculation, and for its merge. */
  readonly command: readonly string[];
  readonly merge: readonly string[];
  readonly sbatch: readonly string[];
  /** Absolute. */
  readonly workingFolder: string;
  readonly slurmFolder: string;
  readonly resultName: string;
  readonly shards: number;
  /** The array's tasks, as sbatch takes them; empty if only the merge is left. */
  readonly tasks: string;
}

/** In the folder of a job. `next` holds the tasks that a merge asks for. */
export const JOB_FILES = { script: 'job.sh', ids: 'jobs', next: 'next' };

/** One word of bash. Control characters are escaped, so that no text starts a line, as an #SBATCH directive must. */
function shellWord(text: string): string {
  if (/^[\w@%+:,./-][\w@%+=:,./-]*$/.test(text)) return text;
  const escaped = (character: string) =>
    [...Buffer.from(character)].map((byte) => `\\x${byte.toString(16).padStart(2, '0')}`).join('');
  return `$'${text.replace(/[\\']/g, '\\$&').replace(/[\p{Cc}\p{Bidi_Control}]/gu, escaped)}'`;
}

const words = (list: readonly string[]) => list.map(shellWord).join(' ');

const intoOutput = (list: readonly string[]) => `${words(list)} >"$output"`;

/** Whether the merge of a script runs this command. */
export const mergesCommand = (script: string, command: readonly string[]): boolean =>
  script.includes(` ${intoOutput(command)}`);

/** As 1-4,7 for the ascending indices 0, 1, 2, 3, 6. */
export function taskList(indices: readonly number[]): string {
  const runs: [number, number][] = [];
  for (const index of indices) {
    const last = runs.at(-1);
    if (last?.[1] === index) last[1]++;
    else runs.push([index + 1, index + 1]);
  }
  return runs.map(([first, last]) => (first === last ? first : `${first}-${last}`)).join(',');
}

/** Slurm reads % and backslashes in the whole path. With a backslash it fills in no job number, so jobs share one log. */
const logFlags = (folder: string, name: string) =>
  words(
    folder.includes('\\')
      ? [`--output=${join(folder.replaceAll('\\', '\\\\'), 'all.log')}`, '--open-mode=append']
      : [`--output=${join(folder.replaceAll('%', '%%'), name)}`],
  );

export function jobScript(job: SlurmJob): string {
  const { command } = job;
  // A flag would be taken for a file after "--".
  const end = command.includes('--') ? command.indexOf('--') : command.length;
  const shard = [
    words(command.slice(0, end)),
    `--shard "$SLURM_ARRAY_TASK_ID/${job.shards}"`,
    words(command.slice(end)),
  ];
  return `#!/bin/bash
# Run this with bash. It submits itself as a job array, and again as the merge that follows the array.
set -eo pipefail
script=$(realpath -- "$0")
cd -- ${shellWord(job.workingFolder)}
folder=${shellWord(job.slurmFolder)}
hall=(${words(job.hall)})
options=(${words(job.sbatch)})

queue() {
  local id
  id=$(
    # A job would inherit the limits and the rank of the one that submits it.
    unset "\${!SLURM_MEM_PER_@}" "\${!SLURM_STEP@}" "\${!PMI_@}" "\${!OMPI_COMM_@}" SLURM_CPUS_PER_TASK
    sbatch --parsable --chdir="$folder" --job-name=hall "\${options[@]}" "\${@:2}" "$script" "$1"
  ) || return
  echo "\${id%%;*}" | tee -a "$folder/${JOB_FILES.ids}"
}

submit() {
  local array merge after=()
  if [[ $1 ]]; then
    array=$(queue shard --array="$1" ${logFlags(job.slurmFolder, 'shard-%A_%a.log')})
    after=(--dependency="afterany:$array")
    echo "Submitted the shards $1 as job $array."
  fi
  merge=$(queue merge "\${after[@]}" ${logFlags(job.slurmFolder, 'merge-%j.log')})
  echo "Submitted the merge as job $merge."
}

# Slurm may signal this script alone, and kills what is left when it ends. So it passes signals on, and waits.
relay() {
  local name
  "$@" &
  for name in INT TERM USR1 USR2 XCPU HUP; do trap "kill -s $name $! 2>/dev/null || true" $name; done
  while kill -0 $! 2>/dev/null; do wait $! || true; done
  wait $!
}

case $1 in
  shard)
    exec "\${hall[@]}" ${shard.join(' ').trimEnd()}
    ;;
  merge)
    output=$folder/.output-$SLURM_JOB_ID
    trap 'rm -f -- "$output"' EXIT
    rm -f -- "$folder/${JOB_FILES.next}"
    relay "\${hall[@]}" ${intoOutput(job.merge)}
    if [[ -e $folder/${JOB_FILES.next} ]]; then
      submit "$(<"$folder/${JOB_FILES.next}")"
    else
      mv -- "$output" ${shellWord(join(job.slurmFolder, job.resultName))}
    fi
    ;;
  *)
    mkdir -p -- "$folder"
    # An earlier result must not pass for that of this job.
    for result in "$folder"/result.{txt,json}; do
      [[ ! -e $result ]] || mv -- "$result" "$result.old"
    done
    submit ${shellWord(job.tasks)}
    ;;
esac
`;
}
