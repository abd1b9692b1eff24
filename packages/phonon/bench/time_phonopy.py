"""Prints the best time of phonopy for the frequencies on a whole mesh, with its points and results: YAML MESH METHOD."""
import json
import sys
import time

import phonopy

path, mesh, method = sys.argv[1], int(sys.argv[2]), sys.argv[3]
crystal = phonopy.load(path, is_nac=method != "none", log_level=0)
if method != "none":
    crystal.nac_params = {**crystal.nac_params, "method": method}
seconds = []
for _ in range(3):
    start = time.perf_counter()
    crystal.run_mesh([mesh] * 3, is_gamma_center=True, is_mesh_symmetry=False, is_time_reversal=False)
    seconds.append(time.perf_counter() - start)
result = crystal.get_mesh_dict()
print(json.dumps({
    "version": phonopy.__version__,
    "seconds": min(seconds),
    "qPoints": result["qpoints"].tolist(),
    "frequencies": result["frequencies"].tolist(),
}))
