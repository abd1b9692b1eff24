// The bands of a material, or the spins of a texture.
import { printable } from '@hall/core';
import { bandsPlot, energyWindow } from '@hall/plot';
import { textureFigures, texturePlot } from '@hall/plot/textures';
import type { BandPath } from '@hall/wannier';
import type { BandsDocument } from '../../src/bands/document.js';
import { bandsCsv } from '../../src/bands/table.js';
import { counted } from '../../src/output/text.js';
import type { Portrait, TexturePortrait } from '../work/messages.js';
import type { Content } from './card.js';

/** In pixels; a narrower panel would have no room for arrows. */
const LEAST_TEXTURE_WIDTH = 440;

function bandsContent(document: BandsDocument & BandPath): Content {
  const { model = 'Model', energies, fermiEnergy } = document;
  const fermi = fermiEnergy?.value;
  const window = energyWindow(energies.value, fermi);
  // Bands that never enter the window would only slow the page.
  const shown = energies.value[0].map(
    (_, band) =>
      energies.value.some((at) => at[band] > window[0]) && energies.value.some((at) => at[band] < window[1]),
  );
  const sets = [{ name: 'bands', energies: energies.value.map((at) => at.filter((_, band) => shown[band])) }];
  const plot = { path: document, sets, fermi, window };
  const level = fermi === undefined ? 'no Fermi level' : `Fermi level at ${fermi} eV`;
  return {
    caption: `${printable(model)}: ${counted(shown.length, 'band')}, ${level}`,
    description: 'The band energies along a path through the zone',
    figures: async (width) => [await bandsPlot({ ...plot, width })],
    fileName: `${model} bands`,
    document,
    csv: () => bandsCsv(document),
    svg: () => bandsPlot({ ...plot, title: model }),
  };
}

function textureContent({ texture, title, settings }: TexturePortrait): Content {
  const drawn = (width: number) => textureFigures(texture, Math.max(width, LEAST_TEXTURE_WIDTH));
  return {
    caption: drawn(0).caption,
    description: 'The magnetic cell, seen from above',
    figures: async (width) => drawn(width).figures,
    fileName: `${title} texture`,
    document: { settings, notes: texture.notes },
    svg: () => texturePlot(texture, { title, emergentField: true }),
  };
}

export const portraitContent = (portrait: Portrait): Content =>
  'bands' in portrait ? bandsContent(portrait.bands) : textureContent(portrait);
