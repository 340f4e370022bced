"""Writes this folder's files from Python. Needs SciPy, h5py and hdf5storage."""

import h5py
import hdf5storage
import numpy as np
from scipy import io, sparse

# save_files.m and test/integration/models.cpp have the same model.
A = np.array([[-2, 1, 0, 0], [0.5, -3, 1, 0], [0, 0, -1.5, 2], [0.25, 0, 0, -4]])
B = np.array([[1, 0], [0, 0], [0, 1.5], [1, 0]])
C = np.array([[1, 0, 0.5, 2]])
E = np.diag([1, 2, 1, 0.5])

io.savemat("scipy.mat", {"a": sparse.csc_matrix(A), "b": B, "c": C, "d": 0, "e": E})
io.savemat("scipy-v4.mat", {"A": sparse.csr_matrix(A)}, format="4")
np.savez("numpy.npz", A=A, B=B, C=C[0], E=E)
np.savez_compressed("numpy-packed.npz", A=np.asfortranarray(A), B=B.T, C=C, D=[], E=E)
for form in ("csr", "csc", "coo", "dia"):
    sparse.save_npz(f"A-{form}.npz", sparse.coo_matrix(A).asformat(form), compressed=form != "csc")
sparse.save_npz("A-bsr.npz", sparse.bsr_matrix(A, blocksize=(2, 2)))
io.hb_write("A.rua", sparse.csc_matrix(A))
hdf5storage.savemat("hdf5storage.mat", {"A": A, "T": "text", "sys": {"A": 1.0}}, format="7.3")
np.savez("numpy-none.npz", A=A, B=B, C=C, D=None, E=None, R=None, other={"E": None})

# A cell that holds itself nests without end.
with h5py.File("hdf5-cycle.mat", "w", userblock_size=512) as file:
    cell = file.create_dataset("cell", (1, 1), dtype=h5py.ref_dtype)
    cell.attrs.create("MATLAB_class", b"cell", dtype="S5")
    cell[0, 0] = cell.ref
with open("hdf5-cycle.mat", "r+b") as header:
    header.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
