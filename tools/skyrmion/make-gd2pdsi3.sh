#!/usr/bin/env bash
# Makes Gd2PdSi3.exchange in the current folder, which must hold Gd.upf, Pd.upf and Si.upf. This is work for a
# cluster, and it has not been run to its end: see examples/11-gd2pdsi3/README.md.
# PW, PP, PW2WAN and HALL name the programs, as in PW="mpirun pw.x". What is done is skipped.
# SEMICORE counts the bands that the model leaves out: 4 for each Gd and Pd with s and p semicore states.
set -euo pipefail
example=$(cd "$(dirname "$0")/../../examples/11-gd2pdsi3" && pwd)
hall=${HALL:-hall} semicore=${SEMICORE:-24} functions=86 bands=160

[[ -f Gd2PdSi3.pw.in ]] || cp "$example/Gd2PdSi3.pw.in" "$example/job.json" .
[[ -f runs/spin-runs.json ]] || $hall skyrmion inputs Gd2PdSi3.pw.in --species Gd --count 128 --cone 180 --output runs
sh runs/run.sh

kpoints() {
  awk -v w="$1" 'BEGIN{for(i=0;i<4;i++)for(j=0;j<4;j++)for(l=0;l<6;l++)printf "%.10f %.10f %.10f %s\n",i/4,j/4,l/6,w}'
}

[[ -f wannier/Gd2PdSi3.chk ]] || (
  mkdir -p wannier
  cd wannier
  scf=../runs/nonmagnetic
  fermi=$(awk '/the Fermi energy/{print $5}' $scf/pw.out)
  cp -r $scf/tmp .
  { sed -e "s/'scf'/'nscf'/; s/nbnd = .*/nbnd = $((semicore + bands)), nosym = .true., noinv = .true./" \
      -e "s|pseudo_dir = .*|pseudo_dir = '..'|; /^K_POINTS/,\$d" $scf/pw.in
    printf 'K_POINTS crystal\n96\n'; kpoints 1; } >nscf.in
  cat >Gd2PdSi3.win <<END
num_bands = $bands
num_wann = $functions
$([[ $semicore == 0 ]] || echo "exclude_bands = 1-$semicore")
fermi_energy = $fermi
dis_froz_max = $(awk "BEGIN{print $fermi+2}")
dis_win_max = $(awk "BEGIN{print $fermi+15}")
dis_num_iter = 1000
num_iter = 0
mp_grid = 4 4 6
begin projections
Gd: s;d;f
Pd: d
Si: s;p
end projections
begin unit_cell_cart
ang
$(grep -A3 CELL_PARAMETERS nscf.in | tail -3)
end unit_cell_cart
begin atoms_frac
$(grep -A12 ATOMIC_POSITIONS nscf.in | tail -12)
end atoms_frac
begin kpoints
$(kpoints "")
end kpoints
END
  echo "&inputpp outdir='./tmp' prefix='pwscf' seedname='Gd2PdSi3' write_unk=.true. /" >pw2wan.in
  wannier90.x -pp Gd2PdSi3
  ${PW:-pw.x} -in nscf.in >nscf.out
  ${PW2WAN:-pw2wannier90.x} -in pw2wan.in >pw2wan.out
  wannier90.x Gd2PdSi3
)

$hall skyrmion fit runs wannier/Gd2PdSi3 --coupling isotropic --scalar constant --range 5 --output Gd2PdSi3.exchange
