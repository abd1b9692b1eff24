import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { chernFiles, expectRefusal, folder, hall, hallJson } from './hall.js';

for (const [name, text] of Object.entries(chernFiles('chern'))) writeFileSync(join(folder, name), text);
const read = (name) => readFileSync(join(folder, name), 'utf8');

function csvColumn(text, name) {
  const [header, ...rows] = text
    .trim()
    .split('\n')
    .map((row) => row.split(','));
  expect(header).toContain(name);
  return rows.map((row) => row[header.indexOf(name)]);
}

// The model is a Chern insulator with a gap from −1 to 1 eV, and bands that are mirror images.
const sheet = 'chern --sheet --mesh 40';

test('thermoelectric gives one row for each temperature and level, and a quantum of heat in the gap', () => {
  const { stdout } = hall(
    `thermoelectric ${sheet} --fermi 0,5 --temperature 100:300:3 --csv --plot heat.svg`,
  );
  expect(csvColumn(stdout, 'temperature [K]')).toEqual(['100', '100', '200', '200', '300', '300']);
  const heat = csvColumn(stdout, 'thermal_hall_xy [pi^2 k_B^2 T/3h]').map((cell) =>
    Math.abs(cell).toFixed(6),
  );
  expect(heat).toEqual(Array(3).fill(['1.000000', '0.000000']).flat());
  expect(read('heat.svg')).toMatch(/Temperature \(K\)[^]*κ<tspan[^>]*>xy/);
});

test('transport gives the quantised Hall resistance, and null for a ratio that does not exist', () => {
  const line = `transport ${sheet} --fermi 0 --broadening 1e-5 --no-interband`;
  const { schema, resistivity, hallAngle } = hallJson(line);
  expect([schema, Math.abs(resistivity.value[0][0][1])]).toEqual(['hall/transport/1', expect.closeTo(1, 7)]);
  expect(hallAngle.charge.value[0][0][1]).toBeNull();
  expect(hall(`${line} --csv rho.csv`).stdout).toMatch(/Resistivity ρ_ab in h\/e²[^]*Hall angle[^]*none/);
  expect(csvColumn(read('rho.csv'), 'angle_charge_xy [1]')).toEqual(['']);
});

test('optical starts from the static quantum and absorbs only above the gap', () => {
  const line = `optical ${sheet} --fermi 0 --frequencies 0,1,3 --broadening 0.05 --line-shape gaussian`;
  const { symmetric, antisymmetric } = hallJson(`${line} --plot light.svg`);
  expect(Math.abs(antisymmetric.real.value[0][0][1])).toBeCloseTo(1, 2);
  expect(symmetric.real.value.map((sigma) => sigma[0][0] > 1e-9)).toEqual([false, false, true]);
  expect(read('light.svg')).toMatch(/Photon energy \(eV\)[^]*imaginary part/);
});

test('dos counts one electron in the gap, and fermi finds opposite levels for electrons and holes', () => {
  const { stdout } = hall(`dos ${sheet} --fermi -5,0,5 --csv`);
  expect(csvColumn(stdout, 'electrons [electrons/cell]').map(Number)).toEqual(
    [0, 1, 2].map((n) => expect.closeTo(n, 9)),
  );
  const [holes, electrons] = [0.7, 1.3].map(
    (count) => hallJson(`fermi ${sheet} --electrons ${count}`).fermi.value,
  );
  expect(electrons).toBeGreaterThan(1);
  expect(holes).toBeCloseTo(-electrons, 5);
  expect(hall(`fermi ${sheet} --electrons 1.3`).stdout).toContain(`Fermi level: ${electrons.toFixed(5)} ±`);
});

test('an electron count sets the level of any response', () => {
  const { fermi, charge, notes } = hallJson(`conductivity ${sheet} --electrons 1`);
  expect([fermi[0], Math.abs(charge.value[0][0][1])]).toEqual([expect.closeTo(0, 2), expect.closeTo(1, 7)]);
  expect(notes.map(({ code }) => code)).toContain('level-from-count');
});

test("a count is solved at the command's own temperature, and at each one of a sweep", () => {
  const line = `${sheet} --electrons 1.01`;
  const level = hallJson(`fermi ${line} --temperature 300`).fermi.value;
  expect(hallJson(`transport ${line} --broadening 0.1`).fermi[0]).toBeCloseTo(level, 8);
  const sweep = hallJson(`thermoelectric ${line} --temperature 300,3000 --plot sweep.svg`);
  const warm = hallJson(`fermi ${line} --temperature 3000`).fermi;
  expect(sweep.fermiByTemperature).toEqual([[expect.closeTo(level, 8)], [expect.closeTo(warm.value, 8)]]);
  expect(level - warm.value).toBeGreaterThan(0.1);
  const { charge } = hallJson(`thermoelectric ${sheet} --temperature 3000 --fermi ${warm.value}`).nernst;
  expect(sweep.nernst.charge.value[1][0][0][1]).toBeCloseTo(charge.value[0][0][0][1], 7);
  expect(sweep.nernst.charge.error[1][0][0][1]).toBeGreaterThan(charge.error[0][0][0][1]);
  expect(read('sweep.svg')).not.toMatch(/Fermi level \(eV\)/);
});

test.for([
  ['transport chern --fermi 0', /--broadening/],
  ['thermoelectric chern --fermi 0 --temperature 0,100', /0 K/],
  ['optical chern --fermi 0:1:3', /--fermi/],
  ['fermi chern', /--electrons or --doping/],
  ['fermi chern --doping 0.1', /no Fermi level to dope from/],
  ['dos chern --fermi 0 --electrons 1', /both a Fermi level and an electron count/],
  ['conductivity --spin-current qiao', /\.spn/],
])('refuses "%s"', ([line, message]) => expectRefusal(hall(line), message));
