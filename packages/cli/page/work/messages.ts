// What the page and its workers say to each other.
import type { Progress } from '@hall/core';
import type { ConductivityOptions } from '@hall/kubo';
import type { Scan } from '@hall/plot/series';
import type { LatticeName, SpinTexture } from '@hall/skyrmion';
import type { BandPath, ParseOptions } from '@hall/wannier';
import type { BandsDocument } from '../../src/bands/document.js';

export interface MaterialModel extends ParseOptions {
  readonly example?: 'Pt' | 'Cu' | 'Fe';
  readonly metal?: string;
  readonly files?: readonly File[];
  readonly symmetrize?: boolean;
  readonly magmom?: string;
  readonly symmetrizeThreshold?: number;
  readonly symmetrizeTolerance?: number;
}

export interface SkyrmionModel {
  readonly lattice: LatticeName;
  readonly size?: number;
  readonly m0?: number;
  readonly coupling?: number;
}

export interface Job {
  readonly command: 'conductivity' | 'skyrmion';
  readonly model: MaterialModel | SkyrmionModel;
  /** Changes whenever `model` does. */
  readonly modelKey: string;
  readonly sum: ConductivityOptions & { readonly threads?: number };
}

export interface TexturePortrait {
  readonly texture: SpinTexture;
  readonly title?: string;
  readonly settings: object;
}

/** What is shown of the model itself, before its sum. */
export type Portrait = { readonly bands: BandsDocument & BandPath } | TexturePortrait;

/** Input that was refused. */
export interface Refusal {
  /** The file or the option in which the fault lies. */
  readonly file?: string;
  readonly text: string;
}

/** A job ends with a `scan` or a `refusal`. Once it `isSumming`, its settings have passed every check. */
export type News =
  | { readonly stage: string }
  | { readonly diagonalised: number }
  /** Asks for a summing worker at each port, in place of the earlier ones. */
  | { readonly workers: MessagePort[] }
  | { readonly isSumming: true }
  | { readonly progress: Progress }
  | { readonly portrait: Portrait }
  | { readonly scan: Scan }
  | { readonly refusal: Refusal };

export type Tell = (news: News) => void;
