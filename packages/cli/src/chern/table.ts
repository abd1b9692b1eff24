import { fixed, printable } from '@hall/core';
import type { ChernNumbers } from '@hall/kubo';
import { chernSubject, groupName, short } from '@hall/plot/series';
import { columns, csv } from '../output/text.js';

export function chernTable(result: ChernNumbers): string {
  const { settings, planes, period, timing } = result;
  const rows = planes.flatMap(({ offset, groups }) =>
    groups.map((group) => ({
      ...(planes.length > 1 && { 'offset [1/Å]': fixed(offset.value, 4) }),
      bands: groupName(group),
      C: String(group.chern ?? '?'),
      ...(settings.sheet && { 'σ [e²/h]': String(group.conductance?.value ?? '?') }),
      status: group.status,
      'energies [eV]': group.energies?.value.map((energy) => fixed(energy, 3)).join(' to ') ?? '',
      'direct gap [eV]': group.gap?.value.toPrecision(3) ?? '',
      'largest flux [rad]': group.largestFlux?.value.toFixed(3) ?? '',
      'last mesh': group.mesh?.join('×') ?? '',
    })),
  );
  const sign = period
    ? `Planes repeat every ${short(period.value)} Å⁻¹. Filled bands give σ = −${settings.spinDegeneracy === 2 ? '2 ' : ''}⟨C⟩ (period/2π) e²/h, with the mean over all planes.`
    : `σ = −${settings.spinDegeneracy === 2 ? '2 ' : ''}C e²/h is what a filled group adds to σ_xy, with z along the normal.`;
  return [
    `${printable(settings.model ?? 'Model')}: ${chernSubject(result).join(' ')}`,
    columns([Object.keys(rows[0]), ...rows.map(Object.values)]),
    `${sign}\n${timing.kPoints.toLocaleString('en')} k-points in ${timing.seconds.toFixed(2)} s (${settings.backend} kernels).`,
  ].join('\n\n');
}

/** One row for each group on each plane. A number that cannot be trusted is left empty. */
export function chernCsv({ planes }: ChernNumbers): string {
  const rows = planes.flatMap(({ offset, groups }) =>
    groups.map((group) => ({
      'offset [1/Angstrom]': offset.value,
      first_band: group.bands[0],
      last_band: group.bands[1],
      chern: group.chern ?? '',
      status: group.status,
      'conductance [e^2/h]': group.conductance?.value ?? '',
      'lowest [eV]': group.energies?.value[0] ?? '',
      'highest [eV]': group.energies?.value[1] ?? '',
      'gap [eV]': group.gap?.value ?? '',
      'largest_flux [rad]': group.largestFlux?.value ?? '',
      smallest_overlap: group.smallestOverlap ?? '',
      mesh_1: group.mesh?.[0] ?? '',
      mesh_2: group.mesh?.[1] ?? '',
    })),
  );
  return csv([Object.keys(rows[0]), ...rows.map(Object.values)]);
}
