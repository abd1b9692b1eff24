// The map whose fixed point is sought ([Sun] Eqs. 4 to 6): Σ → the modes of D + Σ → ⟨uu⟩ → Σ.
import { BOLTZMANN, ELEMENTARY_CHARGE, info, InputError, type Note, type Vec3 } from '@hall/core';
import { largestSize } from '@hall/core/math';
import {
  ComplexMatrix,
  type Eigensystem,
  eigensystemsOfBatch,
  type KernelOptions,
  multiply,
} from '@hall/linalg';
import { HBAR, NATURAL_FREQUENCY } from '../constants.js';
import { dynamicalMatrices } from '../dynamics/matrices.js';
import { shown } from '../files/blocks.js';
import type { SiteOperation } from '../files/sites.js';
import { Contraction } from './contraction.js';
import { diagonalPart } from './diagonal.js';
import { inFirstZone, irreducibleMesh, type MeshPoint } from './mesh.js';
import type { ScphSettings } from './options.js';
import type { QuarticConstants } from './quartic.js';
import { addInverseFourier, commensuratePoints, type Field, type Supercell } from './supercell.js';
import { Symmetriser, symmetryNotes } from './symmetriser.js';
import { Translations } from './translations.js';

/** ħ times the unit of frequency, in eV. It is also ħ in √(eV u) Å. */
const QUANTUM = (HBAR * NATURAL_FREQUENCY) / ELEMENTARY_CHARGE;

/** As shares of the largest element: the errors of a harmonic and of a quartic fit that pass as noise. */
const [HARMONIC_NOISE, QUARTIC_NOISE] = [1e-3, 0.03];

/** As a share of the self-energy: the most by which a reduced mesh may differ from the whole one. */
const ROUNDING = 1e-7;

interface Point extends MeshPoint {
  readonly phases: Float64Array;
  readonly harmonic: ComplexMatrix;
}

/** The modes on the mesh, and the least of their ω², translations aside. */
export interface MeshModes {
  readonly systems: readonly Eigensystem[];
  readonly lowest: { readonly square: number; readonly q: Vec3 };
}

export class Equation {
  readonly notes: Note[] = [];
  /** A self-energy that makes every mode stable. */
  readonly start: Field;
  private readonly contraction: Contraction;
  private readonly symmetriser: Symmetriser;
  /** Absent if the crystal is tied to its place, so that a translation is a vibration like any other. */
  private readonly translations?: Translations;
  private readonly points: Point[];
  /** For the diagonal approximation: the harmonic modes on the mesh and at the commensurate points. */
  private readonly basis?: { mesh: readonly Eigensystem[]; points: Point[]; systems: Eigensystem[] };

  constructor(
    private readonly supercell: Supercell,
    quartic: QuarticConstants,
    operations: readonly SiteOperation[],
    private readonly settings: Pick<ScphSettings, 'mesh' | 'nac' | 'selfEnergy'> & {
      /** Whether the `operations` are known to hold, so that one point of each orbit is enough. */
      readonly isReduced: boolean;
    },
    private readonly kernels: KernelOptions,
  ) {
    const { model, size, length } = supercell;
    this.contraction = new Contraction(quartic, supercell, settings.mesh);
    this.points = this.meshPoints(settings.isReduced ? operations : undefined);

    const folded = supercell.fold(model.forceConstants);
    const identity = (_: number, at: number) => Number(at < size ** 2 && at % (size + 1) === 0);
    const probe = this.contraction.apply(this.noCorrelations().map(identity));
    const translations = new Translations(supercell);
    const [isFree, drift] = [translations.drift(folded) < HARMONIC_NOISE, translations.drift(probe)];
    if (isFree && drift < QUARTIC_NOISE) {
      this.translations = translations;
    } else if (isFree && quartic.cells.length > 3) {
      throw new InputError(
        `the harmonic constants keep the acoustic sum rule, but the quartic ones break it by ${shown(100 * drift)}%`,
        'Fit them with translational invariance (ICONST).',
      );
    } else {
      const message =
        'The force constants tie the atoms to their sites, so translations count as vibrations.';
      this.notes.push(info('scph-pinned', message));
    }

    const zero = new Float64Array(length);
    const harmonic = this.spectrum(zero);
    const stiffness = 2 * Math.max(-harmonic.lowest.square, 0) + 0.01 * (largestSize(folded) || 1);
    this.start = zero.map((_, at) => stiffness * identity(0, at));
    const sample = settings.isReduced ? undefined : this.sampleOn(this.points);
    this.symmetriser = new Symmetriser(supercell, operations, sample ? [folded, sample] : []);
    if (sample) this.notes.push(...symmetryNotes(this.symmetriser, sample, operations.length));

    if (settings.selfEnergy === 'full') return;
    const commensurate = commensuratePoints(supercell.matrix);
    const points = this.prepared(commensurate.map((q) => ({ q, weight: 1 / commensurate.length })));
    this.basis = { mesh: harmonic.systems, points, systems: this.modes(points, zero) };
  }

  get isReduced(): boolean {
    return this.settings.isReduced;
  }

  /** The operations, if the quartic constants have them so exactly that they may reduce a mesh. */
  reducingOperations(): readonly SiteOperation[] {
    const { symmetriser } = this;
    const { operations } = symmetriser;
    if (operations.length === 0) return [];
    const [whole, reduced] = [this.points, this.meshPoints(operations)].map((points) =>
      symmetriser.apply(this.sampleOn(points)),
    );
    const change = largestSize(whole.map((value, at) => value - reduced[at]));
    return change <= ROUNDING * largestSize(whole) ? operations : [];
  }

  spectrum(field: Field): MeshModes {
    const systems = this.modes(this.points, field);
    let lowest = { square: Infinity, q: this.points[0].q };
    systems.forEach(({ values }, at) => {
      if (this.vibrations(at) > 0 && values[0] < lowest.square)
        lowest = { square: values[0], q: this.points[at].q };
    });
    return { systems, lowest };
  }

  /** The self-energy that a stable spectrum gives at a temperature in K. */
  selfEnergy(spectrum: MeshModes, temperature: number): Field {
    const { supercell, basis } = this;
    const symmetric = this.symmetriser.apply(
      this.contraction.apply(this.correlations(this.points, spectrum.systems, temperature, basis?.mesh)),
    );
    const full = this.translations?.freed(symmetric) ?? symmetric;
    // Mixing amplifies rounding errors, so the result must be Hermitian to the last bit.
    if (!basis) return this.symmetriser.hermitian(full);
    const field = new Float64Array(full.length);
    basis.points.forEach((point, at) => {
      const part = diagonalPart(supercell.matrixAt(point.phases, full), basis.systems[at], this.kernels);
      addInverseFourier(field, supercell.tiling.copies, point, part);
    });
    return this.symmetriser.apply(field);
  }

  /** The change of the lowest ω² that adding `field` would make, to first order. */
  shiftOfLowest({ systems, lowest }: MeshModes, field: Field): number {
    const { size } = this.supercell;
    const point = this.points.findIndex(({ q }) => q === lowest.q);
    const mode = new ComplexMatrix(size, 1, systems[point].vectors.data.slice(0, 2 * size));
    const moved = multiply(this.supercell.matrixAt(this.points[point].phases, field), mode, this.kernels);
    return mode.data.reduce((sum, part, at) => sum + part * moved.data[at], 0);
  }

  /** √(M M′) ⟨u(0) u(R)⟩ = (1/N′) Σ_q′s (ħ/2ω) coth(ħω/2k_BT) e e† exp(−2πi q′·R). */
  private correlations(
    points: readonly Point[],
    systems: readonly Eigensystem[],
    temperature: number,
    diagonalIn?: readonly Eigensystem[],
  ): Float64Array {
    const { size } = this.supercell;
    const correlations = this.noCorrelations();
    systems.forEach(({ values, vectors }, at) => {
      const amplitudes = new ComplexMatrix(size);
      for (let mode = 0; mode < this.vibrations(at); mode++) {
        const frequency = Math.sqrt(values[mode]);
        const coth = 1 / Math.tanh((QUANTUM * frequency) / (2 * BOLTZMANN * temperature));
        const amplitude = Math.sqrt((QUANTUM * coth) / (2 * frequency));
        for (let part = 2 * size * mode; part < 2 * size * (mode + 1); part++)
          amplitudes.data[part] = amplitude * vectors.data[part];
      }
      const whole = multiply(amplitudes, amplitudes.adjoint(), this.kernels);
      const matrix = diagonalIn ? diagonalPart(whole, diagonalIn[at], this.kernels) : whole;
      addInverseFourier(correlations, this.contraction.separations, points[at], matrix);
    });
    return correlations;
  }

  /** A self-energy as the contraction gives it, without any averaging. */
  private sampleOn(points: readonly Point[]): Field {
    return this.contraction.apply(this.correlations(points, this.modes(points, this.start), 300));
  }

  private meshPoints(operations?: readonly SiteOperation[]): Point[] {
    const { mesh, nac } = this.settings;
    const points = irreducibleMesh(
      mesh,
      operations?.map(({ rotation }) => rotation),
    );
    return this.prepared(nac === 'wang' ? inFirstZone(points, this.supercell.model.lattice) : points);
  }

  private noCorrelations(): Float64Array {
    return new Float64Array(this.contraction.separations.length * this.supercell.size ** 2);
  }

  /** How many modes of a point are vibrations. Γ is the first point. */
  private vibrations(point: number): number {
    return this.supercell.size - (point === 0 && this.translations ? 3 : 0);
  }

  private modes(points: readonly Point[], field: Field): Eigensystem[] {
    const matrices = points.map(({ phases, harmonic }) => this.supercell.matrixAt(phases, field, harmonic));
    if (this.translations) matrices[0] = this.translations.lifted(matrices[0]);
    return eigensystemsOfBatch(matrices, this.kernels);
  }

  private prepared(points: readonly MeshPoint[]): Point[] {
    const { supercell, kernels, settings } = this;
    const qPoints = points.map(({ q }) => q);
    const matrices = dynamicalMatrices(supercell.model, qPoints, { ...kernels, nac: settings.nac });
    return points.map((point, at) => ({
      ...point,
      phases: supercell.phasesAt(point.q),
      harmonic: matrices[at],
    }));
  }
}
