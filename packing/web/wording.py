"""The reader's messages name flags. The page has controls in their place."""

import re

from packing.formats.report import Report
from packing.web.messages import Fault, Findings

# A cut list of 2,000 rows may have a fault in every cell.
_MAX_FAULTS = 10_000
_COLUMN = r"--column (?:'(\w+)=([^']*)'|(\w+)=(\w*))"

# In order: whole phrases first, and then any flag that is left.
_PHRASES = {
    r"is ambiguous: give --decimal \. to read it as (\S+), or --decimal , for (\S+)": (
        r"could be \1 or \2: choose the decimal mark"
    ),
    r"drop --decimal": "choose another decimal mark",
    r"; --decimal decides otherwise": "; choose the decimal mark if that is wrong",
    r"which --rotate allows": "if pieces may turn",
    r"to follow --rotate": "to follow “Pieces may turn”",
    r"give --unit mm, and the unit with --width": "choose mm as the unit",
    r"(?:give|with) --unit.*": "choose the unit",
    r"the file does not give the width of the strip: give it with --width": "add a stock to cut from",
    r"--material (.*) (?:is not in the list|could be several materials): give .*": (
        r"the list has no material \1: choose another"
    ),
    r"; (?:--width \S+|--column width=h) takes the other side.*": "",
    r"; compare them with (.*)": lambda found: "; add them as stocks: " + found[1].replace("--stock ", ""),
    r"; --column length=HEADER --column width=HEADER reads others": "; choose other columns to read those",
    r"name (?:it|them|yours) with(?: --column \w+=(?:HEADER|KEY))+": "choose the columns",
    r"choose with (?=--column)": "choose ",
    r"give (?=--column)": "choose ",
    _COLUMN: lambda found: _column(found[1] or found[3], found[2] or found[4]),
    r"choose one with --sheet|--sheet chooses another": "choose the sheet",
    r"(?:give|with) --(encoding|instance|format|sheet)": r"choose the \1",
    r"--format (\S+) for": r"\1 for",
    r"give --guillotine": "tick “Cuts from edge to edge”",
    r"a --stock": "a stock",
    r"--(decimal|encoding|instance|format|sheet|column|material)\b": r"the choice of \1",
}


def _column(field: str, title: str) -> str:
    return f"“{field}: {title or 'no column'}”"


def reworded(message: str) -> str:
    for phrase, words in _PHRASES.items() if "--" in message else ():
        message = re.sub(phrase, words, message)  # type: ignore[call-overload]
    return message


def findings_in(report: Report, *, of_form: bool) -> Findings:
    """A form's faults keep their places. Those of a file name them in words: the page has no such rows."""
    # A piece that fits no stock has a fault for each, and one is enough at its cell.
    places = {(fault.row, fault.column) if fault.row else fault: fault for fault in report.faults}
    faults = [
        Fault(message=reworded(fault.text), row=fault.row or None, field=fault.column or None)
        if of_form
        else Fault(message=reworded(report.line(fault)))
        for fault in sorted(places.values(), key=lambda fault: fault.row)[:_MAX_FAULTS]
    ]
    notes = list(map(reworded, report.notes))
    return Findings(
        faults=faults, notes=notes, choices=report.choices, asked=report.asked if faults else None
    )
