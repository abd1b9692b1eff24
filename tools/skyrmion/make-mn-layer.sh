#!/usr/bin/env bash
# Makes the DFT data of a hexagonal Mn layer in the current folder, with Debian's quantum-espresso and wannier90.
# Usage: make-mn-layer.sh [STAGE...]      All stages by default; what is done is skipped.
#   wannier       wannier/: the nonmagnetic s, p, d model with its UNK files (3.5 GB)
#   runs          runs/: the nonmagnetic potential, and 2×2 runs with random spins for the fit
#   ferromagnet   ferromagnet.json: DFT bands of the primitive cell
#   noncollinear  noncollinear.json: DFT bands of a 2×2 run that is not among those of the fit
#   model         Mn.exchange: the fitted field on the Wannier functions, which is the bundled example
# HALL names the hall command.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
hall=${HALL:-hall}
mesh=12

# step OUTPUT COMMAND...: runs the command unless its output is there, which it is only after success.
step() {
  local output=$1
  shift
  [[ -f $output ]] && return
  "$@" >"$output.part"
  mv "$output.part" "$output"
}

# inputs FOLDER FLAGS...
inputs() { [[ -f $1/spin-runs.json ]] || $hall skyrmion inputs Mn.pw.in --species Mn --sheet --output "$@"; }

# The runs end after a fixed number of steps, so their accuracy is checked here.
check_accuracy() {
  local output
  for output in "$@"; do
    awk '/estimated scf accuracy/{last=$5} END{exit !(last != "" && last < 1e-3)}' "$output" ||
      { echo "$output is not converged to 1e-3 Ry." >&2; return 1; }
  done
}

# rerun INPUT CALCULATION BANDS: the input at fixed density, up to its k-points.
rerun() {
  sed -e "s/'scf'/'$2'/; s/nbnd = .*/nbnd = $3/; /^K_POINTS/,\$d" \
    -e 's/conv_thr = .*/diago_full_acc = .true., diago_thr_init = 1e-6/' "$1"
}

kpoints() { awk -v n=$mesh -v w="$1" 'BEGIN{for(i=0;i<n;i++)for(j=0;j<n;j++)printf "%.10f %.10f 0 %s\n",i/n,j/n,w}'; }

wannier() (
  sh runs/run.sh nonmagnetic
  mkdir -p wannier
  cd wannier
  [[ -f Mn.chk ]] && exit
  local scf=../runs/nonmagnetic bands=28 fermi
  fermi=$(awk '/the Fermi energy/{print $5}' $scf/pw.out)
  [[ -f nscf.out ]] || cp -r $scf/tmp .
  { rerun $scf/pw.in nscf "$bands, nosym = .true., noinv = .true." | sed "s|pseudo_dir = .*|pseudo_dir = '..'|"
    printf 'K_POINTS crystal\n%d\n' $((mesh * mesh)); kpoints 1; } >nscf.in
  step nscf.out pw.x -in nscf.in
  # Exchange lowers the majority s and p bands by up to 1 eV; vacuum states begin above the frozen window.
  cat >Mn.win <<END
num_bands = $bands
num_wann = 9
fermi_energy = $fermi
dis_froz_max = $(awk "BEGIN{print $fermi+4}")
dis_num_iter = 400
num_iter = 0
mp_grid = $mesh $mesh 1
begin projections
Mn: s;p;d
end projections
begin unit_cell_cart
ang
$(grep -A3 CELL_PARAMETERS nscf.in | tail -3)
end unit_cell_cart
begin atoms_frac
Mn 0 0 0
end atoms_frac
begin kpoints
$(kpoints "")
end kpoints
END
  echo "&inputpp outdir='./tmp' prefix='pwscf' seedname='Mn' write_unk=.true. /" >pw2wan.in
  wannier90.x -pp Mn
  step pw2wan.out pw2wannier90.x -in pw2wan.in
  # End the outer window below the last band: cutting through a multiplet breaks the symmetry.
  sort -k1,1nr -k3,3g Mn.eig | awk 'NR==1{print "dis_win_max =", $3-0.05}' >>Mn.win
  wannier90.x Mn
  [[ -f Mn.chk ]]
)

# bands NAME BANDS FLAGS...: one magnetic run, and its bands on Γ-M-K-Γ of its own cell.
bands() (
  local name=$1 count=$2
  shift 2
  inputs "$name" --count 1 "$@"
  sh "$name/run.sh" run-001
  cd "$name/run-001"
  check_accuracy pw.out
  [[ -f bands.out ]] || { mkdir -p bands; cp -r tmp/. bands; }
  { rerun pw.in bands "$count" | sed "s|'./tmp'|'./bands'|"
    printf 'K_POINTS crystal_b\n4\n0 0 0 5\n0.5 0 0 3\n0.3333333333 0.3333333333 0 6\n0 0 0 1\n'; } >bands.in
  step bands.out pw.x -in bands.in
  step "../../$name.json" node "$here/bands-json.js" pw.out bands/pwscf.save/data-file-schema.xml
)

[[ -f Mn.pw.in ]] || cp "$here/Mn.pw.in" .
step ld1.out ld1.x <"$here/../../examples/09-mn-layer/Mn.ld1.in"
inputs runs --supercell 2 --count 7 --seed 1
[[ $# -gt 0 ]] || set -- wannier runs ferromagnet noncollinear model
for stage in "$@"; do
  SECONDS=0
  case $stage in
    wannier) wannier ;;
    runs) sh runs/run.sh; check_accuracy runs/*/pw.out ;;
    ferromagnet) bands ferromagnet 18 --seed 2 ;;
    noncollinear) bands noncollinear 56 --supercell 2 --seed 3 ;;
    model) step fit.out $hall skyrmion fit runs wannier/Mn --coupling isotropic --scalar pairs --neighbours 3.19 \
      --range 6.5 --resolution 1e-5 --output Mn.exchange ;;
    *) echo "There is no stage $stage." >&2; exit 2 ;;
  esac
  echo "$stage: $SECONDS s"
done
