"""Tables 1 to 7 of Juan Zhang and Wenlu Xun, "Low-rank generalized alternating direction implicit
iteration method for solving matrix equations", from published.csv.

Methods have RGADI's names there. Table 7 prints its last time as "3519.6.5s", read as 3519.6.
"""

import csv
from dataclasses import dataclass
from pathlib import Path

EXAMPLE_OF_TABLE = dict(
    enumerate(["2.5.1", "2.5.1", "2.5.2", "3.4.1", "3.4.1", "3.4.2", "3.4.2"], start=1)
)


@dataclass(frozen=True)
class Row:
    """A row of a table, with None for what the paper does not give."""

    table: int
    n: int
    method: str
    variant: str
    """Empty, "Geometric Mean" for the other shift, or "Feedback Change" for the other stop."""
    residual: float | None
    steps: int | None
    inner: int | None
    seconds: float | None

    @property
    def example(self) -> str:
        return EXAMPLE_OF_TABLE[self.table]

    @property
    def label(self) -> str:
        return f"{self.method}, {self.variant.lower()}" if self.variant else self.method


def rows() -> list[Row]:
    with Path(__file__).with_name("published.csv").open(newline="") as file:
        return [
            Row(
                int(cells["table"]),
                int(cells["n"]),
                cells["method"],
                cells["variant"],
                float(cells["residual"]) if cells["residual"] else None,
                int(cells["steps"]) if cells["steps"] else None,
                int(cells["inner"]) if cells["inner"] else None,
                float(cells["seconds"]) if cells["seconds"] else None,
            )
            for cells in csv.DictReader(file)
        ]
