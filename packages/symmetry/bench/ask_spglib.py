"""Answers from spglib for the structures on standard input, as one line of JSON."""
import json
import sys
import time

import spglib


def answer(structure):
    species = [atom["species"] for atom in structure["atoms"]]
    positions = [atom["position"] for atom in structure["atoms"]]
    cell = (structure["lattice"], positions, [species.index(name) + 1 for name in species])
    seconds = float("inf")
    for _ in range(int(sys.argv[1])):
        start = time.perf_counter()
        parent = spglib.get_symmetry_dataset(cell, symprec=0.005)
        magnetic = spglib.get_magnetic_symmetry_dataset((*cell, structure["moments"]), symprec=0.005)
        seconds = min(seconds, time.perf_counter() - start)
    return {
        "number": int(parent["number"]),
        "uni": magnetic and int(magnetic["uni_number"]),
        "operations": magnetic and int(magnetic["n_operations"]),
        "seconds": seconds,
    }


print(json.dumps([answer(structure) for structure in json.load(sys.stdin)]))
