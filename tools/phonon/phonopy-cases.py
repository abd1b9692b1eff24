"""Writes phonopy's files for crystals of low symmetry into a folder, and prints its frequencies in THz.

The forces are those of an anharmonic pair potential with noise; the Born tensors are random but allowed.
"""
import itertools
import json
import os
import sys
import warnings

import numpy as np
from phonopy import Phonopy
from phonopy.file_IO import write_BORN, write_FORCE_CONSTANTS, write_FORCE_SETS, write_force_constants_to_hdf5
from phonopy.interface.calculator import get_default_physical_units
from phonopy.structure.atoms import PhonopyAtoms
from phonopy.structure.symmetry import symmetrize_borns_and_epsilon

warnings.simplefilter("ignore")
random = np.random.default_rng(1)
POINTS = [[0.1, 0.17, 0.22], [0.5, 0, 0.31], [0.003, -0.002, 0.001]]
RANDOM = {}
HEXAGONAL = np.array([[4.9, 0, 0], [-2.45, 2.45 * 3**0.5, 0], [0, 0, 5.4]])


def screw(x, y, z):
    return [[x, y, z], [-y, x - y, z + 1 / 3], [y - x, -x, z + 2 / 3]]


def centred(x, y, z):
    return [[x, y, z], [-x, y, -z], [x + 0.5, y + 0.5, z], [0.5 - x, y + 0.5, -z]]


CASES = {
    "trigonal": dict(
        cell=HEXAGONAL,
        symbols=["Si"] * 3 + ["O"] * 3,
        positions=screw(0.47, 0.03, 0.1) + screw(0.21, 0.37, 0.33),
        supercell_matrix=[[1, 1, 0], [-1, 2, 0], [0, 0, 1]],
    ),
    "monoclinic-qe": dict(
        cell=np.array([[11, 0, 0], [0, 9, 0], [-2, 0, 7.5]]),
        symbols=["Ga"] * 4 + ["N"] * 2,
        positions=centred(0.2, 0.1, 0.3) + [[0, 0.43, 0], [0.5, 0.93, 0]],
        supercell_matrix=[[1, 0, 1], [0, 1, 0], [0, 0, 2]],
        primitive_matrix=[[0.5, -0.5, 0], [0.5, 0.5, 0], [0, 0, 1]],
        calculator="qe",
    ),
    "without-symmetry": dict(
        cell=np.diag([3.0, 3.0, 3.0]),
        symbols=["Cs", "Cl"],
        positions=[[0, 0, 0], [0.5, 0.5, 0.5]],
        supercell_matrix=np.diag([2, 2, 1]),
        is_symmetry=False,
    ),
    "antiferromagnet": dict(
        cell=np.diag([4.0, 4.0, 4.0]),
        symbols=["Mn"] * 4,
        positions=[[0, 0, 0], [0.5, 0.5, 0], [0.5, 0, 0.5], [0, 0.5, 0.5]],
        moments=[1, 1, -1, -1],
        supercell_matrix=np.diag([2, 1, 1]),
    ),
}


def forces(crystal, size):
    images = np.array(list(itertools.product(range(-2, 3), repeat=3))) @ crystal.cell
    bonds = (crystal.positions[None, :, None] - crystal.positions[:, None, None] + images) / size
    pulls = np.exp(-np.sum(bonds**2, axis=3, keepdims=True)) * bonds
    return pulls.sum(axis=(1, 2))


def least_squares(phonon, shifts, forces):
    """Minimises |F + uΦ|² by conjugate gradients among the Φ that have all symmetries and obey the sum rule."""
    cell, count = phonon.supercell, len(phonon.supercell)
    operations = phonon.symmetry.symmetry_operations
    turns = [
        np.kron(np.eye(count)[images].T, cell.cell.T @ rotation @ np.linalg.inv(cell.cell.T))
        for rotation, images in zip(operations["rotations"], phonon.symmetry.atomic_permutations)
    ]
    internal = np.eye(3 * count) - np.kron(np.ones((count, count)), np.eye(3)) / count
    allowed = lambda x: internal @ sum(g @ (x + x.T) @ g.T for g in turns) @ internal / (2 * len(turns))
    u, f = shifts.reshape(len(shifts), -1), forces.reshape(len(shifts), -1)
    solution = np.zeros((3 * count, 3 * count))
    step = rest = first = allowed(-u.T @ f)
    while np.sum(rest**2) > 1e-22 * np.sum(first**2):
        image, before = allowed(u.T @ u @ step), np.sum(rest**2)
        length = before / np.sum(step * image)
        solution, rest = solution + length * step, rest - length * image
        step = rest + np.sum(rest**2) / before * step
    return np.ascontiguousarray(solution.reshape(count, 3, count, 3).transpose(0, 2, 1, 3))


def run_random(name, phonon, size):
    """The same crystal with all atoms displaced at once."""
    os.makedirs(name)
    phonon.nac_params = None
    phonon.generate_displacements(distance=0.03, number_of_snapshots=6, random_seed=2)
    phonon.save(f"{name}/phonopy_disp.yaml", settings={"force_constants": False})
    exact = np.array([forces(each, size) for each in phonon.supercells_with_displacements])
    phonon.forces = forces(phonon.supercell, size) - exact + random.normal(0, 1e-4, exact.shape)
    write_FORCE_SETS(phonon.dataset, f"{name}/FORCE_SETS")
    phonon.save(f"{name}/forces.yaml", settings={"force_constants": False})
    phonon.force_constants = least_squares(phonon, phonon.displacements, phonon.forces)
    RANDOM[name] = [phonon.get_frequencies(q).tolist() for q in POINTS]


def run(name, cell, symbols, positions, moments=None, **settings):
    os.makedirs(name)
    units = get_default_physical_units(settings.get("calculator"))
    unit_cell = PhonopyAtoms(symbols=symbols, cell=cell, scaled_positions=positions, magnetic_moments=moments)
    phonon = Phonopy(unit_cell, factor=units["factor"], **settings)
    phonon.generate_displacements(distance=0.02)
    phonon.save(f"{name}/phonopy_disp.yaml")
    size = 2 / units["distance_to_A"]
    exact = np.array([forces(each, size) for each in phonon.supercells_with_displacements])
    phonon.forces = forces(phonon.supercell, size) - exact + random.normal(0, 1e-5, exact.shape)
    write_FORCE_SETS(phonon.dataset, f"{name}/FORCE_SETS")
    phonon.produce_force_constants()
    write_FORCE_CONSTANTS(phonon.force_constants, f"{name}/FORCE_CONSTANTS")
    # A stated unit need not be the calculator's.
    to_vasp = (units["factor"] / get_default_physical_units()["factor"]) ** 2
    write_force_constants_to_hdf5(to_vasp * phonon.force_constants, f"{name}/full.hdf5", physical_unit="eV/angstrom^2")
    compact = phonon.force_constants[phonon.primitive.p2s_map]
    write_force_constants_to_hdf5(compact, f"{name}/compact.hdf5", phonon.primitive.p2s_map, compression="gzip")
    phonon.symmetrize_force_constants()
    if name in ["trigonal", "monoclinic-qe"]:
        born = random.normal(0, 1, (len(phonon.primitive), 3, 3))
        epsilon = np.array([[3, 0.2, 0.3], [0.2, 4, 0.1], [0.3, 0.1, 5]])
        born, epsilon = symmetrize_borns_and_epsilon(born, epsilon, phonon.primitive)
        write_BORN(phonon.primitive, born, epsilon, f"{name}/BORN")
        phonon.nac_params = dict(born=born, dielectric=epsilon, factor=units["nac_factor"], method="wang")
    phonon.save(f"{name}/all.yaml", settings={"force_constants": True})
    phonon.save(f"{name}/forces.yaml")
    # Wang's term is not periodic, and hall takes it at the shortest q + G.
    reciprocal = np.linalg.inv(phonon.primitive.cell)
    steps = sorted(itertools.product(range(-2, 3), repeat=3), key=np.linalg.norm)
    shortest = [min(np.add(q, steps), key=lambda k: round(np.linalg.norm(reciprocal @ k), 9)) for q in POINTS]
    frequencies = [phonon.get_frequencies(q).tolist() for q in shortest]
    if settings.get("is_symmetry", True):
        run_random(f"{name}-random", phonon, size)
    return frequencies


os.chdir(sys.argv[1])
cases = {name: run(name, **case) for name, case in CASES.items()}
print(json.dumps({"points": POINTS, "cases": cases, "random": RANDOM}))
