// Which of pw.x's keywords hall reads, which cannot change a result, and which it refuses.
import { InputError } from '@hall/core';
import { type Namelist, type PwInput, quoted } from '@hall/core/formats';

const words = (text: string): string[] => text.trim().split(/\s+/);

const READ: Record<string, string[]> = {
  control: words('calculation prefix title pseudo_dir'),
  system:
    words(`ibrav celldm a b c cosab cosac cosbc nat ntyp nbnd tot_charge tot_magnetization ecutwfc ecutrho nr1 nr2
    nr3 starting_magnetization angle1 angle2 starting_charge nosym occupations degauss smearing nspin noncolin lspinorb input_dft`),
  electrons: words('electron_maxstep conv_thr mixing_beta'),
};

/**
 * Files, output, algorithms, and what only a relaxation or a switch that is off would use. The switches that leave
 * out some operations change pw.x's effort and its choice of a grid, but not the state that it finds.
 */
const HARMLESS: Record<string, string[]> = {
  control:
    words(`verbosity restart_mode wf_collect nstep iprint tstress tprnfor dt outdir wfcdir lkpoint_dir max_seconds
    etot_conv_thr forc_conv_thr disk_io gdir nppstr nberrycyc saverho memory point_label_type vdw_table_name
    symmetry_with_labels use_spinflip`),
  system: words(`nr1s nr2s nr3s noinv no_t_rev force_symmorphic use_all_frac starting_spin_angle report la2f
    lambda fixed_magnetization edir emaxpos eopreg eamp q2sigma ecfixed spline_ps nr1b nr2b nr3b uniqueb origin_choice
    rhombohedral ace nqx1 nqx2 nqx3 exxdiv_treatment x_gamma_extrapolation ecutvcut ecutfock london_s6 london_rcut
    dftd3_version dftd3_threebody ts_vdw_econv_thr ts_vdw_isolated xdm_a1 xdm_a2 u_projection_type lda_plus_u_kind esm_bc
    esm_w esm_efield esm_nfit zgate relaxz block_1 block_2 block_height nbnd_cond degauss_cond nelec_cond`),
  electrons: words(`scf_must_converge mixing_mode mixing_ndim diagonalization diago_thr_init diago_cg_maxiter
    diago_david_ndim diago_full_acc diago_ppcg_maxiter diago_rmm_ndim diago_rmm_conv diago_gs_nblock startingpot
    startingwfc adaptive_thr conv_thr_init conv_thr_multi tqr mixing_fixed_ns exx_maxstep efield efield_phase
    tq_smoothing`),
};

/** Namelists that a self-consistent run does not use. */
const UNUSED = ['ions', 'cell', 'fcp', 'rism'];

/** Those that are read, and those that only moving atoms would use. */
const CARDS = words('ATOMIC_SPECIES ATOMIC_POSITIONS K_POINTS CELL_PARAMETERS CONSTRAINTS ATOMIC_VELOCITIES');

/** Switches that may stand in a file while they are off. */
const SWITCHES =
  words(`lda_plus_u tefield dipfield lelfield lorbm lberry gate lfcp lfcpopt trism twochem london xdm ts_vdw
  mbd_vdw vdw_corr assume_isolated constrained_magnetization one_atom_occupations nosym_evc lforcet real_space qcutz
  hubbard_u hubbard_j0 hubbard_alpha hubbard_beta space_group b_field hubbard_j exx_fraction block
  lgcscf dmft sic_gamma sic_energy nextffield tbeta_smoothing lecrpa tqmmm`);

const ARRAYS =
  words(`celldm starting_magnetization starting_charge angle1 angle2 fixed_magnetization b_field hubbard_u
  hubbard_j0 hubbard_alpha hubbard_beta hubbard_j`);

const OFF = /^(\.?f(alse)?\.?|none|[+-]?0*\.?0*([ed][+-]?\d+)?)$/i;

function checkNamelist(namelist: Namelist): void {
  for (const [key, entry] of namelist.entries) {
    const name = key.replace(/\(.*/, '');
    const isKnown = [READ, HARMLESS].some((table) => table[namelist.name].includes(name));
    if (isKnown && key !== name && !ARRAYS.includes(name))
      throw new InputError(`${name} has several values`, 'Give one, with a point for decimals.', entry);
    if (isKnown) continue;
    if (SWITCHES.includes(name) && OFF.test(namelist.string(key)!)) continue;
    const home = Object.keys(READ).find((other) => READ[other].includes(name));
    throw new InputError(
      home ? `${name} does not belong in &${namelist.name}` : `the keyword ${name} is not supported`,
      home
        ? `Move it to &${home}.`
        : name === 'constrained_magnetization'
          ? 'Remove it, and give the targets with `constraint`.'
          : 'Check its spelling or remove it. hall has LDA and PBE, without Hubbard terms, dispersion or external fields.',
      entry,
    );
  }
}

export function checkKeywords({ namelists, cards }: PwInput): void {
  for (const namelist of namelists.values()) {
    if (Object.hasOwn(READ, namelist.name)) checkNamelist(namelist);
    else if (!UNUSED.includes(namelist.name) && namelist.entries.size > 0)
      throw new InputError(`the namelist &${namelist.name} is not supported`, 'Remove it.', namelist.place);
  }
  for (const [name, { heading, rows }] of cards) {
    if (!CARDS.includes(name) && rows.length > 0)
      throw new InputError(`the card ${name} is not supported`, 'Remove it.', heading);
  }
  const control = namelists.get('control');
  const calculation = control?.string('calculation')?.trim().toLowerCase() ?? 'scf';
  if (calculation === 'scf') return;
  throw new InputError(
    `calculation = ${quoted(calculation)} is not supported`,
    "Set calculation = 'scf'. The atoms stay where they are, and hall dft bands gives the bands of such a run.",
    control!.get('calculation'),
  );
}
