"""The paper's residual and time curves."""

from published import Row
from runs import Result
from svg import Curve, Panel, draw

RESIDUAL_SIZE = 1024
TABLES_OF_EXAMPLE = {"2.5.1": (2,), "2.5.2": (3,), "3.4.1": (4, 5), "3.4.2": (6, 7)}


def by_step(label: str, values: list[float]) -> Curve:
    return Curve(label, list(enumerate(values, start=1)))


def example_figure(example: str, results: dict[Row, Result | None]) -> str:
    tables = TABLES_OF_EXAMPLE[example]
    rows = {row: result for row, result in results.items() if row.table in tables}
    residuals = [
        by_step(row.label, result.history)
        for row, result in rows.items()
        if result and row.table == tables[0] and row.n == RESIDUAL_SIZE
    ]
    times: list[Curve] = []
    for label in dict.fromkeys(row.label for row in rows):
        ours = {row.n: ran.seconds for row, ran in rows.items() if ran and row.label == label}
        theirs = {row.n: row.seconds for row in rows if row.seconds and row.label == label}
        times += [Curve(label, sorted(ours.items())), Curve(label, sorted(theirs.items()), True)]
    return draw(
        [
            Panel(f"Example {example}, n = {RESIDUAL_SIZE}", "step", "residual", residuals),
            Panel("RGADI (solid) and the paper (dashed)", "n", "seconds", times, log_x=True),
        ]
    )


def feedback_figure(results: dict[Row, Result | None]) -> str:
    curves = [
        by_step(f"n = {row.n}", result.feedback_changes)
        for row, result in results.items()
        if result and row.table == 5 and row.variant
    ]
    title = "Example 3.4.1, Newton R-GADI"
    return draw([Panel(title, "Newton step", "relative change of the feedback", curves)])


def omega_figure(results: dict[float, Result]) -> str:
    curves = [by_step(f"ω = {omega:g}", result.history[:50]) for omega, result in results.items()]
    return draw([Panel("Example 2.5.2, n = 1024, R-GADI", "step", "residual", curves)])
