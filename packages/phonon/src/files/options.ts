import type { Source } from '@hall/core';
import { option, TASK_CONTROL } from '@hall/core/options';
import { z } from 'zod';
import type { SumRule } from '../model.js';
import type { Masses } from './masses.js';

export type { SumRule };

export const PHONON_FILE_OPTIONS = z.strictObject({
  masses: option.any<Masses>('masses in u, by element or label, in place of those in the files'),
  sumRule: option.choice(
    "how the acoustic sum rule is imposed (default: crystal; ALAMODE's files get simple)",
    ['crystal', 'simple', 'none'],
  ),
  born: option.of<Source>(
    'a BORN file, in place of any charges among the sources',
    'the BORN file as { name, bytes }',
    z.custom<Source>((source) => typeof (source as Source)?.name === 'string'),
  ),
  sheet: option.flag(
    'take the cell as one sheet in the xy plane, with vacuum along the third lattice vector',
  ),
  temperature: option.number("the block of ALAMODE's scph_dfc2 file to add", { unit: 'K' }),
  signal: TASK_CONTROL.signal,
});

export type PhononFileOptions = z.input<typeof PHONON_FILE_OPTIONS>;
