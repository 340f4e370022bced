"""The rows of the comparison, with pyMOR's settings."""

from dataclasses import dataclass, replace

RAIL = "rail"
SIZES = {RAIL: 5177, "heat2d": 300, "convdiff2d": 300, "heat3d": 36, "convdiff3d": 30}
TINY_SIZES = {RAIL: 1357, "heat2d": 30, "convdiff2d": 30, "heat3d": 8, "convdiff3d": 8}
SYMMETRIC = (RAIL, "heat2d", "heat3d")
REDUCED_ORDERS = {RAIL: 40, "heat2d": 10}
CHEAP_INPUT_WEIGHT = 1e-4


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

    @property
    def system(self) -> str:
        return f"{self.family}-{self.size}"

    @property
    def name(self) -> str:
        return f"{self.job}/{self.system}"

    def with_minimum_degree(self) -> "Case":
        """SuperLU with the ordering for symmetric matrices."""
        if self.family not in SYMMETRIC:
            return self
        return replace(self, umfpack=False, ordering="MMD_AT_PLUS_A")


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
        rows["lyapunov"].append(lyapunov)
        rows["riccati"].append(riccati)
    return [case for group in rows.values() for case in group]
