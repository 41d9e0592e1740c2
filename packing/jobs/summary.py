"""A result in plain words."""

from packing.model import Result, sheets_in
from packing.model.figures import shown_gap, shown_utilization, size_text
from packing.model.sizes import to_text

_ENDINGS = {
    "time limit": "the time limit was reached",
    "gap": "the gap is within what was asked",
    "stopped": "the search was stopped",
}


def gap_text(gap: float) -> str:
    return f"{shown_gap(gap):.2f}%" if gap else "0%"


def pieces_text(result: Result) -> str:
    count = len(result.placements)
    turned = sum(piece.rotated for piece in result.placements)
    pieces = f"{count:,} {'piece' if count == 1 else 'pieces'}"
    return f"{pieces} ({turned:,} turned)" if turned else pieces


def rows_text(count: int) -> str:
    return f"{count:,} {'row' if count == 1 else 'rows'} of the list; the notes say why"


def least_sheets(result: Result) -> int | None:
    """No layout has fewer."""
    return sheets_in(result.lower_bound, result.sheet_length) if result.sheet_length else None


def share_bought(result: Result) -> float:
    """How much of what must be bought the pieces cover, in per cent. Sheets count whole."""
    bought = result.sheet_length * result.sheets if result.sheet_length and result.sheets else result.length
    return shown_utilization(result.utilization * float(result.length) / float(bought))


def figures(result: Result, rows_left_out: int = 0) -> dict[str, str]:
    """By their names, in the order in which to show them."""
    stages = max((cut.stage for cut in result.cuts), default=0)
    stock = f"on a width of {size_text(result.strip_width, result.unit)}"
    if result.sheets:
        stock = f"up to the offcut; {share_bought(result):.1f}% of the whole sheets"
    rows = {
        "Material": result.material,
        **_sheet_figures(result),
        "Length": size_text(result.length, result.unit),
        "Lower bound": size_text(result.lower_bound, result.unit),
        "Gap": gap_text(result.gap),
        "Material used": f"{shown_utilization(result.utilization):.1f}%, by {pieces_text(result)} {stock}",
        "Cuts": stages and f"{len(result.cuts):,} from edge to edge, in {stages} stage{'s' * (stages > 1)}",
        "Left out": rows_left_out and rows_text(rows_left_out),
        "Time": f"{result.seconds:.{3 if result.seconds < 1 else 1}f} s with {result.backend}",
    }
    return {name: value for name, value in rows.items() if isinstance(value, str)}


def offcut_text(result: Result) -> str | None:
    from packing.drawing.sheets import offcut_of

    offcut = offcut_of(result)
    return f"{to_text(offcut)} × {size_text(result.strip_width, result.unit)}" if offcut else None


def _sheet_figures(result: Result) -> dict[str, str]:
    if not (result.sheet_length and result.sheets):
        return {}
    least, width = least_sheets(result), size_text(result.strip_width, result.unit)
    proof = "proved the fewest" if least == result.sheets else f"not proved the fewest: {least:,} may do"
    offcut = offcut_text(result)
    return {
        "Sheets": f"{result.sheets:,} of {to_text(result.sheet_length)} × {width}, {proof}",
        "Offcut": f"{offcut} from the last sheet" if offcut else "none",
    }


def summary(result: Result, rows_left_out: int = 0) -> str:
    """Whether the layout is proved, and its figures."""
    rows = figures(result, rows_left_out)
    return "\n".join([verdict(result), *(f"  {name:<15}{value}" for name, value in rows.items())])


def verdict(result: Result) -> str:
    if result.status == "optimal":
        return "Proved optimal: no layout is shorter."
    ending = _ENDINGS.get(result.stats.get("ended", ""), "the backend could do no more")
    saving = size_text(result.length - result.lower_bound, result.unit)
    return f"Feasible, not proved: {ending}.\nA layout up to {saving} shorter may exist."
