#!/usr/bin/env bash
# Makes NaCl.fc.gz, the bundled force constants of NaCl, in the current folder with Debian's quantum-espresso.
# PBEsol with norm-conserving pseudopotentials, at the relaxed lattice constant. What is done is skipped.
set -euo pipefail
mesh=4

# step NAME PROGRAM: runs the program on standard input unless NAME.out is there, which it is only after success.
step() {
  [[ -f $1.out ]] && return
  cat >"$1.in"
  "$2" <"$1.in" >"$1.out.part"
  mv "$1.out.part" "$1.out"
}

# crystal CALCULATION ALAT CUTOFF: a pw.x input, in bohr and Ry.
crystal() {
  cat <<END
&control calculation='$1' prefix='NaCl' outdir='./tmp' pseudo_dir='.' /
&system ibrav=2 celldm(1)=$2 nat=2 ntyp=2 ecutwfc=$3 /
&electrons conv_thr=1e-12 /
&ions /
&cell press_conv_thr=0.05 /
ATOMIC_SPECIES
Na 22.98976928 Na.UPF
Cl 35.453 Cl.UPF
ATOMIC_POSITIONS alat
Na 0 0 0
Cl 0.5 0.5 0.5
K_POINTS automatic
4 4 4 1 1 1
END
}

step Na ld1.x <<END
&input title='Na' zed=11 rel=1 config='[Ne] 3s0.5 3p0' iswitch=3 dft='PBESOL' /
&inputp pseudotype=1 tm=.true. lloc=1 nlcc=.true. new_core_ps=.true. rcore=1.5
  file_pseudopw='Na.UPF' author='hall' /
2
3S 1 0 0.50 0.00 2.50 2.50 0.0
3P 2 1 0.00 0.00 2.50 2.50 0.0
END

step Cl ld1.x <<END
&input title='Cl' zed=17 rel=1 config='[Ne] 3s2 3p5 3d-1' iswitch=3 dft='PBESOL' /
&inputp pseudotype=1 tm=.true. lloc=2 file_pseudopw='Cl.UPF' author='hall' /
3
3S 1 0 2.00 0.00 1.65 1.65 0.0
3P 2 1 5.00 0.00 1.65 1.65 0.0
3D 3 2 -1.00 0.10 1.65 1.65 0.0
END

# The stress needs a higher cutoff than the forces do. The fcc cell has the volume a³/4.
step relax pw.x < <(crystal vc-relax 10.55 60)
grep -q 'End final coordinates' relax.out || { echo 'The cell did not relax: see relax.out.' >&2; exit 1; }
alat=$(awk '/new unit-cell volume/{volume=$5} END{printf "%.4f", (4*volume)^(1/3)}' relax.out)
step scf pw.x < <(crystal scf "$alat" 36)

step ph ph.x <<END
NaCl
&inputph prefix='NaCl' outdir='./tmp' fildyn='NaCl.dyn' tr2_ph=1e-15 epsil=.true. recover=.true.
  ldisp=.true. nq1=$mesh nq2=$mesh nq3=$mesh /
END

step q2r q2r.x <<END
&input fildyn='NaCl.dyn' flfrc='NaCl.fc' zasr='simple' /
END

# In cm⁻¹: near Γ, where TO and LO are split, then at X and L.
step matdyn matdyn.x <<END
&input flfrc='NaCl.fc' asr='crystal' flfrq='NaCl.freq' /
3
0.01 0 0
1 0 0
0.5 0.5 0.5
END
cat NaCl.freq
if grep -q 'freq.*= *-' matdyn.modes; then echo 'Some frequencies are imaginary.' >&2; exit 1; fi
gzip -9nc NaCl.fc >NaCl.fc.gz
