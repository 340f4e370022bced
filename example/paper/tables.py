"""The Markdown tables of docs/paper.md, and their places in it."""

import re
from collections.abc import Iterable, Sequence

from published import Row
from runs import Result

ABSENT = "–"


def markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = (header, ["---"] * len(header), *rows)
    return "\n".join("| " + " | ".join(map(str, cells)) + " |" for cells in lines)


def seconds(value: float | None) -> str:
    if value is None:
        return ABSENT
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}" if value >= 1 else f"{value:.2g}"


def steps(outer: int | None, inner: int | None) -> str:
    return f"{outer} ({inner})" if inner else str(outer)


def full_table(results: dict[Row, Result | None]) -> str:
    header = ["n", "Method", "Steps", "Paper's", "Recurrence", "Factor", "Paper's"]
    return markdown(
        [*header, "Seconds", "Paper's"],
        (
            [
                row.n,
                row.label,
                steps(ours.steps, max(ours.inner, default=None)) if ours else ABSENT,
                steps(row.steps, row.inner),
                f"{ours.history[-1]:.2e}" if ours else ABSENT,
                f"{ours.residual:.1e}" if ours else ABSENT,
                f"{row.residual:.2e}",
                seconds(ours.seconds if ours else None),
                seconds(row.seconds),
            ]
            for row, ours in results.items()
        ),
    )


def time_table(results: dict[Row, Result | None]) -> str:
    cells: dict[int, list[str]] = {}
    for row, ours in results.items():
        time = f"{seconds(ours.seconds)} in {ours.steps} steps" if ours else ABSENT
        cells.setdefault(row.n, []).extend([time, seconds(row.seconds)])
    labels = dict.fromkeys(row.label for row in results)
    header = [title for label in labels for title in (label, "Paper's")]
    return markdown(["n", *header], ([n, *times] for n, times in cells.items()))


def paper_table(number: int, results: dict[Row, Result | None]) -> str:
    chosen = {row: result for row, result in results.items() if row.table == number}
    return full_table(chosen) if next(iter(chosen)).steps else time_table(chosen)


def omega_table(study: dict[str, dict[float, Result]]) -> str:
    omegas = next(iter(study.values()))
    return markdown(
        ["Steps", *(f"ω = {omega:g}" for omega in omegas)],
        (
            [name, *(sum(result.inner) or result.steps for result in results.values())]
            for name, results in study.items()
        ),
    )


def filled(page: str, blocks: dict[str, str]) -> str:
    """The page with each block between its lines <!-- NAME --> and <!-- end -->."""
    for name, block in blocks.items():
        place = re.search(rf"<!-- {name} -->\n(.*?)<!-- end -->", page, re.DOTALL)
        if place is None:
            raise ValueError(f"The page has no place marked <!-- {name} -->.")
        page = f"{page[: place.start(1)]}\n{block}\n\n{page[place.end(1) :]}"
    return page
