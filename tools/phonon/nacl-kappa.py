"""The reference for examples/04: kappa_xy of the bundled NaCl in W/(m K), without any of hall's code.

Usage: python3 tools/phonon/nacl-kappa.py MESH. It solves the equations of docs/phonon.md on the whole mesh,
with a numerical derivative of D and a quadrature for Theta. Rydberg units hold until the last step.
"""
import gzip
import itertools
import sys
from pathlib import Path

import numpy as np

FIELD, ETA, TEMPERATURES = 3e5, 0.1, (50, 100, 300)  # T, 1/cm, K
HBAR, K_B, CHARGE, BOHR = 1.054571817e-34, 1.380649e-23, 1.602176634e-19, 5.29177210903e-11
RYDBERG, MASS_UNIT, WAVENUMBER = 2.1798723611035e-18, 2 * 9.1093837015e-31, 2 * np.pi * 2.99792458e10
RATE = RYDBERG / HBAR


def integers(*ranges):
    return np.array(list(itertools.product(*ranges)))


path = Path(__file__).parents[2] / "packages/phonon/models/NaCl.fc.gz"
rows = [line.split() for line in gzip.open(path, "rt")]
alat, epsilon, born = float(rows[0][3]), float(rows[6][0]), float(rows[10][0]) * np.array([1, -1])
masses = np.array([float(row[-1]) for row in rows[1:3]])
places = alat * np.array([row[2:] for row in rows[3:5]], float)
lattice = alat / 2 * np.array([[-1, 0, 1], [0, 1, 1], [-1, 1, 0]])
reciprocal, volume = 2 * np.pi * np.linalg.inv(lattice).T, abs(np.linalg.det(lattice))

# phi[i, j, a, b, cell], and the least change of it that meets the acoustic sum rule.
phi = np.array([row[3] for row in rows[18:] if "." in row[3]], float).reshape(3, 3, 2, 2, 64)
phi -= phi.mean(axis=(3, 4), keepdims=True)
phi -= phi.mean(axis=(2, 4), keepdims=True)

cells, shifts = integers(*[range(4)] * 3)[:, ::-1], 4 * integers(*[range(-2, 3)] * 3)
bonds, blocks = [], []
for a, b, cell in integers(range(2), range(2), range(64)):
    images = places[b] - places[a] - (cells[cell] + shifts) @ lattice
    lengths = np.linalg.norm(images, axis=1)
    nearest = images[lengths < lengths.min() + 1e-5]
    block = np.zeros((2, 3, 2, 3))
    block[a, :, b, :] = phi[:, :, a, b, cell] / len(nearest)
    bonds += list(nearest)
    blocks += [block.ravel()] * len(nearest)
bonds, blocks = np.array(bonds), np.array(blocks)

G = integers(*[range(-6, 7)] * 3) @ reciprocal
G = G[np.linalg.norm(G, axis=1) < 6.5 * 2 * np.pi / alat]
signs = np.cos(G @ (places[0] - places[1]))


def dipoles(q):
    """Gonze's Ewald sum, with the parameter 2 pi/alat of q2r.x."""
    K = q[:, None] + G
    squares = epsilon * np.einsum("qgi,qgi->qg", K, K)
    weights = np.exp(-squares * (alat / 4 / np.pi) ** 2) / np.where(squares > 0, squares, 1)
    like, unlike = ((K * (weights * s)[..., None]).swapaxes(1, 2) @ K for s in (1, -signs))
    return 8 * np.pi / volume * born[0] ** 2 * np.block([[like, unlike], [unlike, like]])


on_site = np.kron(np.eye(2), dipoles(np.zeros((1, 3)))[0, :3].reshape(3, 2, 3).sum(axis=1))
roots = np.repeat(masses, 3) ** 0.5


def dynamical(q):
    short = (np.exp(1j * q @ bonds.T) @ blocks).reshape(-1, 6, 6)
    return (short + dipoles(q) - on_site) / np.outer(roots, roots)


cross_z = np.array([[0, -1, 0], [1, 0, 0], [0, 0, 0]])
A = np.kron(np.diag(born * CHARGE * FIELD / (2 * masses * MASS_UNIT * RATE)), cross_z)

grid = np.linspace(-40, 40, 400_000)
density = (grid / 2 / np.sinh(grid / 2)) ** 2
theta = (np.cumsum(density[::-1])[::-1] - density / 2) * (grid[1] - grid[0])

mesh, eta, step = int(sys.argv[1]), ETA * WAVENUMBER / RATE, 1e-6
points = ((integers(*[range(mesh)] * 3)[1:] / mesh + 0.5) % 1 - 0.5) @ reciprocal
sums = np.zeros(len(TEMPERATURES))
for q in np.array_split(points, 1 + len(points) // 200):
    values, vectors = np.linalg.eigh(dynamical(q))
    root = (vectors * values[:, None] ** 0.5) @ vectors.conj().swapaxes(1, 2)
    w, modes = np.linalg.eigh(1j * np.block([[0 * root, root], [-root, 0 * root - 2 * A]]))
    v = modes[:, 6:]
    X, Y = (
        v.conj().swapaxes(1, 2) @ (dynamical(q + h) - dynamical(q - h)) @ v / (2 * step)
        for h in step * np.eye(3)[:2]
    )
    gaps = (w[:, :, None] - w[:, None]) ** 2
    terms = (X * Y.swapaxes(1, 2)).imag / (w[:, :, None] * w[:, None]) * (gaps - eta**2) / (gaps + eta**2) ** 2
    curvature = -2 * (terms * (1 - np.eye(12))).sum(axis=2)
    sums += [(curvature * np.interp(w * RYDBERG / (K_B * T), grid, theta)).sum() for T in TEMPERATURES]

print(-(K_B**2) * np.array(TEMPERATURES) * sums / (2 * HBAR * volume * BOHR * mesh**3))
