import { option } from '@hall/core/options';
import { z } from 'zod';

export const THREAD_OPTIONS = z.strictObject({
  threads: option.integer(
    'the threads, of which fewer run where work or memory is short (default: the cores of the process)',
    { max: 1024 },
  ),
  memoryLimit: option.number('the budget of memory (default: that of the machine, container or job)', {
    above: 0,
    max: Infinity,
    unit: 'bytes',
  }),
  backend: option.choice('the kernels (default: auto)', ['auto', 'wasm', 'native']),
});

export type ThreadOptions = z.input<typeof THREAD_OPTIONS>;
