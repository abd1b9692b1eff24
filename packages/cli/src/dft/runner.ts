import type { DftRunner, DftSystem } from '@hall/cdft';
import { threadedRunner } from '@hall/cdft/node';
import type { RunRole } from '@hall/core/node';
import { type MachineFlags, machineOf } from '../common-flags.js';
import type { OutputFlags } from '../output/deliver.js';
import type { StructureFlags } from './structure-flags.js';

export const runnerOf = (flags: MachineFlags): DftRunner => threadedRunner(machineOf(flags));

export interface SystemFlags extends OutputFlags, MachineFlags, StructureFlags {
  readonly role?: RunRole;
  readonly radius?: DftSystem['sphereRadius'];
  readonly symmetry: boolean;
  readonly idealize?: boolean;
  readonly distinctLabels?: boolean;
  readonly partialSpinOrbit?: boolean;
  readonly constrain?: string;
}
