import { parseDftInput, runDft } from '@hall/cdft';
import { RYDBERG } from '@hall/core';

const INPUT = `&control /
&system ibrav=3 a=2.87 nat=1 ntyp=1 ecutwfc=35 occupations='smearing' degauss=0.04
  nspin=2 starting_magnetization(1)=0.4 /
&electrons conv_thr=1e-10 /
ATOMIC_SPECIES
Fe 55.8 Fe.UPF
ATOMIC_POSITIONS crystal
Fe 0 0 0
K_POINTS automatic
3 3 3 0 0 0
`;

export default async function ([pseudopotential]) {
  const system = await parseDftInput(
    { name: 'Fe.in', bytes: new TextEncoder().encode(INPUT) },
    () => pseudopotential,
  );
  return (await runDft(system)).result.energy.value / RYDBERG;
}
