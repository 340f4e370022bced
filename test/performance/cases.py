"""The rows of the comparison, with pyMOR's settings and its distance from the fastest peer."""

from dataclasses import dataclass, replace

RAIL = "rail"
SIZES = {RAIL: 5177, "heat2d": 300, "convdiff2d": 300, "heat3d": 36, "convdiff3d": 30}
TINY_SIZES = {RAIL: 1357, "heat2d": 30, "convdiff2d": 30, "heat3d": 8, "convdiff3d": 8}
SYMMETRIC = (RAIL, "heat2d", "heat3d")
REDUCED_ORDERS = {RAIL: 40, "heat2d": 10}
CHEAP_INPUT_WEIGHT = 1e-4

# pyMOR's time over that of the faster of C-M.E.S.S. 1.0 and M-M.E.S.S. 3.0 (in Octave 7.3), each
# at the best settings found for it on that case, on one core of one machine. They hold for the
# settings that `cases` gives pyMOR.
LYAPUNOV_FACTORS = {RAIL: 4.2, "heat2d": 2.9, "convdiff2d": 3.7, "heat3d": 9.9, "convdiff3d": 19}
RICCATI_FACTORS = {RAIL: 1.9, "heat2d": 2.6, "convdiff2d": 2.1, "convdiff3d": 10}
# There pyMOR has no time for the Riccati equation of heat3d. It took 81 s for the Lyapunov
# equation, and the fastest peer 7.9 s for the Riccati equation.
HEAT3D_RICCATI_FACTOR = 81 / 7.9


@dataclass(frozen=True)
class Case:
    job: str
    family: str
    size: int
    wachspress: bool
    umfpack: bool
    ordering: str = "COLAMD"
    input_weight: float | None = None
    order: int | None = None
    factor: float | None = None
    factor_row: str | None = None
    """The row whose pyMOR time `factor` divides, if it is not this one."""

    @property
    def system(self) -> str:
        return f"{self.family}-{self.size}"

    @property
    def name(self) -> str:
        return f"{self.job}/{self.system}"

    def with_minimum_degree(self) -> "Case":
        """SuperLU with the ordering for symmetric matrices, which `factor` does not hold for."""
        if self.family not in SYMMETRIC:
            return self
        return replace(self, umfpack=False, ordering="MMD_AT_PLUS_A", factor=None)


def cases(tiny: bool) -> list[Case]:
    rows: dict[str, list[Case]] = {"lyapunov": [], "riccati": [], "cheap": [], "reduction": []}
    for family, size in (TINY_SIZES if tiny else SIZES).items():
        symmetric, solid = family in SYMMETRIC, family.endswith("3d")
        lyapunov = Case("lyapunov", family, size, symmetric, umfpack=symmetric or solid)
        riccati = Case("riccati", family, size, False, umfpack=solid, input_weight=1)
        rows["cheap"].append(replace(riccati, job="cheap", input_weight=CHEAP_INPUT_WEIGHT))
        if family in REDUCED_ORDERS:
            order = REDUCED_ORDERS[family]
            rows["reduction"].append(replace(lyapunov, job="reduction", order=order))
        if not tiny:
            lyapunov = replace(lyapunov, factor=LYAPUNOV_FACTORS[family])
            if family in RICCATI_FACTORS:
                riccati = replace(riccati, factor=RICCATI_FACTORS[family])
            else:
                riccati = replace(riccati, factor=HEAT3D_RICCATI_FACTOR, factor_row=lyapunov.name)
        rows["lyapunov"].append(lyapunov)
        rows["riccati"].append(riccati)
    return [case for group in rows.values() for case in group]
