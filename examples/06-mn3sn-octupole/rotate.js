// Turns the cluster octupole of Mn3Sn in the kagome plane, and prints the Hall vector that follows it.
import { hallConductivity } from '@hall/kubo/node';
import { magneticOrder, multipoleBasis } from '@hall/multipole';
import { crystal, tightBinding } from './model.js';

const basis = await multipoleBasis(crystal, { toroidal: false });

/** Six moments of 3 μB. */
const AMPLITUDE = 3 * Math.sqrt(6);

console.log('octupole  net moment     σ_yz     σ_zx     σ_xy  Hall vector');
console.log('       °          μB     S/cm     S/cm     S/cm            °');
for (const degrees of [0, 15, 30, 45, 60, 90, 135, 180]) {
  const angle = (Math.PI * degrees) / 180;
  const order = magneticOrder(basis, {
    'M3 E1g x': AMPLITUDE * Math.cos(angle),
    'M3 E1g y': AMPLITUDE * Math.sin(angle),
  });
  const net = Math.hypot(
    ...[0, 1, 2].map((axis) => order.moments.reduce((sum, moment) => sum + moment[axis], 0)),
  );
  const { charge } = await hallConductivity(tightBinding(order), {
    mesh: 30,
    fermi: 0,
    temperature: 300,
    broadening: 0.1,
    responses: ['charge'],
  });
  const [sigma] = charge.value;
  const vector = [sigma[1][2], sigma[2][0], sigma[0][1]];
  const direction = (180 * Math.atan2(vector[1], vector[0])) / Math.PI;
  const cell = (value, width) =>
    value
      .toFixed(1)
      .replace(/^-(?=0\.0$)/, '')
      .padStart(width);
  console.log(
    [
      cell(degrees, 8),
      cell(net, 12),
      ...vector.map((x) => cell(x, 9)),
      cell((direction + 360.01) % 360, 13),
    ].join(''),
  );
}
