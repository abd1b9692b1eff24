// Supercell bands along a path of the primitive zone: a dot for each state, with the area of its unfolding weight.
import { InputError } from '@hall/core';
import type { UnfoldedBands } from '@hall/skyrmion';
import type { BandPath } from '@hall/wannier';
import * as draw from './drawing/figure.js';
import { energyWindow, pointLabel } from './drawing/band-axes.js';
import { colourBar, colourIndex, divergingScale, palette } from './drawing/diverging.js';
import type { Cell, Point } from './drawing/figure.js';

const [WIDTH, HEIGHT] = [520, 380];
const MARGIN = { left: 72, right: 20, bar: 98, top: 10, bottom: 32 };
const COLOURS = palette('lines', 21);
const PLAIN = `rgb(${COLOURS[0]})`;

/** Weights are drawn in so many steps; less than half a step is left out. */
const STEPS = 100;

/** The diameter of a dot of weight one, in pixels. Its area is in proportion to the weight. */
const DIAMETER = 5;

const LEGEND_WEIGHTS = [0.03, 0.1, 0.3, 1];

export interface UnfoldedPlotOptions {
  readonly title?: string;
  /** In eV, like the next. */
  readonly fermiEnergy?: number;
  readonly window?: Point;
  /** Colours the states by s_z = 2⟨S_z⟩/ħ. */
  readonly spin?: boolean;
}

interface Dot {
  readonly energy: number;
  readonly weight: number;
  readonly spin: number;
}

const dots = (points: readonly Point[], weight: number, colour: string) =>
  draw.element('path', {
    d: draw.pathData(points.map((point) => [point, point])),
    stroke: colour,
    'stroke-width': DIAMETER * Math.sqrt(weight),
    'stroke-linecap': 'round',
  });

/** States within a `pixel` become one dot with their whole weight: else one would hide the others. */
function merged({ energies, weights, spin }: UnfoldedBands, point: number, pixel: number): Dot[] {
  const groups: { start: number; weight: number; energy: number; spin: number }[] = [];
  energies.value[point].forEach((energy, band) => {
    const weight = weights[point][band];
    if (weight < 1e-9) return;
    if (!(energy - (groups.at(-1)?.start ?? NaN) < pixel))
      groups.push({ start: energy, weight: 0, energy: 0, spin: 0 });
    const group = groups.at(-1)!;
    group.weight += weight;
    group.energy += weight * energy;
    group.spin += weight * 2 * (spin?.value[point][band][2] ?? 0);
  });
  return groups.map(({ weight, energy, spin }) => ({ weight, energy: energy / weight, spin: spin / weight }));
}

function legend(colour: string): Cell {
  const entries = LEGEND_WEIGHTS.map((weight, i) => {
    const text = weight === 1 ? '≥ 1' : String(weight);
    return dots([[72 + 60 * i, 8]], weight, colour) + draw.label(80 + 60 * i, 12.5, text, 'start');
  });
  return { width: 300, height: 28, markup: draw.label(0, 12.5, 'Weight', 'start') + entries.join('\n') };
}

function checkRequest(result: UnfoldedBands, path: BandPath, { spin, window }: UnfoldedPlotOptions): void {
  if (String(path.kPoints) !== String(result.kPoints)) {
    throw new InputError('the bands were not computed on this path', "Unfold at the path's kPoints.");
  }
  if (spin && !result.spin) throw new InputError('the model has no spin', 'Plot its bands without colour.');
  if (window && !(window[0] < window[1])) {
    throw new InputError(
      `the energies from ${window[0]} to ${window[1]} are no range`,
      'Give the lower one first.',
    );
  }
}

/** `path` is the `bandPath` of the primitive model. */
export function unfoldedPlot(
  result: UnfoldedBands,
  path: BandPath,
  options: UnfoldedPlotOptions = {},
): string {
  checkRequest(result, path, options);
  const { title = 'Unfolded bands', fermiEnergy, spin } = options;
  const [low, high] = options.window ?? energyWindow(result.energies.value, fermiEnergy);
  const distances = path.distances.value;
  const x = (distance: number) => (WIDTH * distance) / distances[distances.length - 1];
  const y = (energy: number) => (HEIGHT * (high - energy)) / (high - low);

  const groups = new Map<number, Point[]>();
  distances.forEach((distance, point) => {
    for (const dot of merged(result, point, (high - low) / HEIGHT)) {
      const step = Math.round(STEPS * Math.min(dot.weight, 1));
      if (step === 0 || dot.energy < low || dot.energy > high) continue;
      const key = step * COLOURS.length + (spin ? colourIndex(dot.spin, COLOURS) : 0);
      if (!groups.has(key)) groups.set(key, []);
      groups.get(key)!.push([x(distance), y(dot.energy)]);
    }
  });
  // The heaviest go on top.
  const states = [...groups]
    .sort(([a], [b]) => a - b)
    .map(([key, points]) =>
      dots(
        points,
        Math.floor(key / COLOURS.length) / STEPS,
        spin ? `rgb(${COLOURS[key % COLOURS.length]})` : PLAIN,
      ),
    );

  const ticks = path.ticks.map(({ distance, label }) => ({
    at: x(distance),
    label: draw.escaped(pointLabel(label)),
  }));
  const content = [
    draw.stroke(
      ticks.map(({ at }) => draw.post(at, 0, HEIGHT)),
      '#999',
      0.6,
    ),
    ...states,
  ];
  if (fermiEnergy !== undefined) {
    content.push(
      draw.stroke([draw.rule(y(fermiEnergy), 0, WIDTH)], 'black', 0.8, '5 3'),
      draw.label(5, y(fermiEnergy) - 7, draw.indexed('E', 'F', '', ''), 'start'),
    );
  }
  const scale = divergingScale([], { scale: 'linear', limit: 1 }, 0);
  const parts = [
    draw.framed(WIDTH, HEIGHT, content.join('\n'), ticks, draw.ticksAt(draw.roundValues(low, high), y)),
    draw.upright(-54, HEIGHT / 2, 'Energy (eV)'),
    spin ? draw.moved(WIDTH + 14, 0, colourBar(scale, COLOURS, HEIGHT, draw.indexed('s', 'z', '', ''))) : '',
  ];
  const cell = {
    width: MARGIN.left + WIDTH + MARGIN.right + (spin ? MARGIN.bar : 0),
    height: MARGIN.top + HEIGHT + MARGIN.bottom,
    markup: draw.moved(MARGIN.left, MARGIN.top, parts.join('\n')),
  };
  const subtitle = `${result.energies.value[0].length} bands of the magnetic cell, in the primitive zone`;
  return draw.figure(title, subtitle, [[cell]], legend(spin ? '#444' : PLAIN));
}
