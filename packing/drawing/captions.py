"""The words round the picture: what the layout achieves, and how to read it."""

from itertools import groupby

from packing.drawing.framing import HEADING_HEIGHT, MARGIN, PAGE_WIDTH
from packing.drawing.lettering import one_line, shortened, text_width
from packing.drawing.pieces import View
from packing.drawing.scene import INK, MUTED, WASTE, Block, Box, Boxes, Layer, Text, Texts, Triangles
from packing.drawing.windows import turn_mark
from packing.model import Result, sheets_in
from packing.model.figures import shown_gap, shown_utilization, size_text
from packing.model.sizes import to_text

_PROVED, _UNPROVED = "#15803d", "#b45309"
_NOTE_FONT = 12.0
NOTE_HEIGHT = 2 * _NOTE_FONT
_SHEET_HEADING_HEIGHT = 20.0
_LONGEST_MATERIAL_EMS = 20


def title(result: Result) -> str:
    return f"{_extent(result)}, {_material(result)}" if result.material else _extent(result)


def heading(result: Result, item_count: int, sideways: bool, *, turns: bool) -> Block:
    used, gap = shown_utilization(result.utilization), shown_gap(result.gap)
    stock = "sheet" if result.sheet_length else "strip"
    facts = [
        f"{_counted(len(result.placements), 'piece')} of {_counted(item_count, 'item')}",
        f"{used:g}% used up to the offcut" if result.sheet_length else f"{used:g}% of the material used",
        *_allowances(result),
        f"x runs {'down ' * sideways}along the {stock}, y across",
    ]
    if result.status == "optimal":
        verdict, colour = "Proved optimal", _PROVED
    elif not result.sheet_length:
        verdict, colour = f"Within {gap:g}% of the optimum", _UNPROVED
        facts.insert(2, f"lower bound {size_text(result.lower_bound, result.unit)}")
    elif (least := sheets_in(result.lower_bound, result.sheet_length)) < _sheet_count(result):
        verdict, colour = f"At least {_counted(least, 'sheet')} needed", _UNPROVED
    else:
        verdict, colour = "Fewest sheets, proved", _PROVED
    right, line = PAGE_WIDTH - MARGIN, "  ·  ".join(facts)
    bold_ems = 1.12 * text_width(_extent(result))
    font = min(22, (right - MARGIN - 280) / (bold_ems + text_width(_material(result))))
    block = Block(
        HEADING_HEIGHT,
        [
            Texts([Text(MARGIN, 20, _extent(result), font)], INK, bold=True),
            Texts([Text(right, 20, verdict, 15)], colour, "end", bold=True),
            Texts([Text(MARGIN, 44, line, min(13, (right - MARGIN - 130) / text_width(line)))], MUTED),
        ],
    )
    if result.material:
        block.layers.append(Texts([Text(MARGIN + (bold_ems + 0.6) * font, 20, _material(result), font)]))
    if turns:
        left = right - 88
        block.layers += [
            Boxes([Box(left, 33, 18, 13)], WASTE, MUTED, 0.7),
            Triangles([turn_mark(left, 33, 8)], INK),
            Texts([Text(left + 24, 44, "turned 90°", _NOTE_FONT)], MUTED),
        ]
    return block


def sheet_heading(view: View, x: float, width: float) -> Block:
    name, facts = sheet_words(view)
    font = min(15, width / (1.12 * text_width(name) + text_width(facts) + 1))
    layers: list[Layer] = [
        Texts([Text(x, 16, name, font)], INK, bold=True),
        Texts([Text(x + width, 16, facts, 0.85 * font)], MUTED, "end"),
    ]
    return Block(_SHEET_HEADING_HEIGHT, layers)


def sheet_words(view: View) -> tuple[str, str]:
    """Which sheets these are, and what is on them."""
    numbers = view.sheet.numbers
    name = sheet_name(view) + (f": {len(numbers):,} alike" if numbers[1:] else "") if numbers else "Roll"
    facts = _counted(len(view.pieces), "piece")
    facts += f" and {_counted(len(view.lines), 'cut')}" if view.lines else ""
    facts += " each" if numbers[1:] else ""
    if view.offcut:
        facts += f", offcut {view.offcut.kind.size}"
    return name, facts


def how_to_cut(view: View) -> Block:
    edges = "upper or left" if view.sideways else "left or lower"
    return note(
        f"Make the red cuts in their order. The fence is measured from the {edges} edge of the part in hand, "
        "and the kerf lies beyond it."
    )


def note(text: str) -> Block:
    return Block(NOTE_HEIGHT, [Texts([Text(MARGIN, 1.2 * _NOTE_FONT, text, _NOTE_FONT)], MUTED)])


def footer(result: Result, view: View, number: int, count: int) -> Block:
    job = f"{title(result)}  ·  {sheet_name(view)}" if view.sheet.numbers else title(result)
    return Block(
        0,
        [
            Texts([Text(MARGIN, 0, job, 11)], MUTED),
            Texts([Text(PAGE_WIDTH - MARGIN, 0, f"Page {number} of {count}", 11)], MUTED, "end"),
        ],
    )


def sheet_name(view: View) -> str:
    return f"Sheet{'s' * bool(view.sheet.numbers[1:])} {_ranges(view.sheet.numbers)}"


def _extent(result: Result) -> str:
    width = size_text(result.strip_width, result.unit)
    if result.sheet_length:
        return f"{_counted(_sheet_count(result), 'sheet')} of {to_text(result.sheet_length)} × {width}"
    return f"Length {size_text(result.length, result.unit)} on a strip {width} wide"


def _material(result: Result) -> str:
    return shortened(one_line(result.material or ""), _LONGEST_MATERIAL_EMS)


def _sheet_count(result: Result) -> int:
    return sheets_in(result.length, result.sheet_length or result.length)


def _allowances(result: Result) -> list[str]:
    sizes = {"kerf" if result.guillotine else "spacing": result.spacing, "margin": result.margin}
    facts = [f"{name} {size_text(size, result.unit)}" for name, size in sizes.items() if size]
    return [_counted(len(result.cuts), "cut"), *facts] if result.cuts else facts


def _ranges(numbers: list[int]) -> str:
    runs = [
        [number for _, number in run]
        for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])
    ]
    return shortened(", ".join(f"{run[0]}–{run[-1]}" if run[1:] else str(run[0]) for run in runs), 14)


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
