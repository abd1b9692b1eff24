// The points that refinement and uniform meshes need for 1% on the anomalous Hall conductivity of Fe at T = 0.
import { hallConductivity } from '@hall/kubo/node';
import { wannier90Model } from '../../../tools/testing/models/index.js';

const MESHES = [96, 128, 160, 192, 224, 256, 288, 320, 352, 384];

export async function checkIron() {
  const model = await wannier90Model('Fe');
  const run = async (options) => {
    const { charge, timing } = await hallConductivity(model, { responses: ['charge'], ...options });
    return { points: timing.kPoints, value: charge.value[0][0][1], bar: charge.error[0][0][1] };
  };
  const reference = await run({ tolerance: 0.002 });
  const refined = await run({ tolerance: 0.01 });
  const uniform = [];
  for (const mesh of MESHES) uniform.push(await run({ mesh }));

  const isWithin = ({ value }) => Math.abs(value / reference.value - 1) <= 0.01;
  const rounded = ({ points, value, bar }) => ({
    points,
    'σ_xy, S/cm': +value.toFixed(1),
    bar: +bar.toFixed(1),
  });
  const rows = [
    ['tolerance 0.002', reference],
    ['tolerance 0.01', refined],
    ...uniform.map((row, i) => [`mesh ${MESHES[i]}`, row]),
  ];
  console.table(Object.fromEntries(rows.map(([label, row]) => [label, rounded(row)])));

  // A mesh that is right by luck is of no use, so the finer ones must be right too.
  const needed = uniform[Math.min(uniform.findLastIndex((row) => !isWithin(row)) + 1, uniform.length - 1)];
  const saving = needed.points / refined.points;
  console.log(
    `Uniform meshes need at least ${needed.points} points, ${saving.toFixed(1)} times as many as refinement.`,
  );
  const certified = uniform.find(({ value, bar }) => bar <= 0.01 * Math.abs(value));
  console.log(`For a bar of 1% they need ${certified?.points ?? 'more than these'} points.`);
  return isWithin(refined) && saving >= 5;
}
