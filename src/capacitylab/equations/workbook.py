"""An equation as a workbook with input cells and live formulas."""

from os import PathLike
from typing import Any, ClassVar

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from capacitylab.equations._equation import Equation, Symbol
from capacitylab.equations._evaluation import spellings
from capacitylab.equations._layout import ARITHMETIC, Notation, calls, lay_out, one_line, unique
from capacitylab.equations._nodes import Expression, walk

SHEET = "Equation"
RESULT_CELL = "B2"
IN_RANGE_CELL = "B3"
FIRST_INPUT_ROW = 6

_BOLD = Font(bold=True)
_INPUT_FILL = PatternFill("solid", fgColor="FFF2CC")
_FIRST_LABEL_COLUMN = 8
_NEEDS_NUMBER = "enter a number"


def write_workbook(equation: Equation, path: str | PathLike[str]) -> None:
    """Write one sheet: the result in B2, and the inputs in column B from row 6, in symbol order.

    Formulas are calculated when a spreadsheet program opens the file.
    """
    book = Workbook()
    sheet = book.active
    sheet.title = SHEET
    symbols = equation.inputs()
    rows = {symbol.name: FIRST_INPUT_ROW + index for index, symbol in enumerate(symbols)}
    last_input_row = FIRST_INPUT_ROW + max(len(symbols), 1) - 1

    _put_row(sheet, 1, ["Fill in the yellow cells."], bold=True)
    _put_row(sheet, 2, [equation.target, None, equation.unit], bold=True)
    _put_row(sheet, 3, ["All inputs in range"])
    headings = ["Input", "Value", "Unit", "Lowest", "Highest", "In range", "Description"]
    _put_row(sheet, FIRST_INPUT_ROW - 1, [*headings, "Categories"], bold=True)
    label_cells = _write_inputs(sheet, equation, rows)

    row = last_input_row + 2
    for note in equation.notes:
        _put_row(sheet, row, [one_line(note)])
        row += 1
    notation = _Excel({name: f"B{number}" for name, number in rows.items()}, label_cells, row + 2)
    steps, result = lay_out(equation.expression, notation)
    if steps:
        _put_row(sheet, row + 1, ["Intermediate values"], bold=True)
    for offset, (name, step) in enumerate(zip(notation.step_names, steps, strict=True)):
        _put_row(sheet, row + 2 + offset, [name])
        sheet[step.name] = "=" + " ".join(step.terms)

    # A spreadsheet reads an empty cell as zero, which would give a plausible wrong capacity.
    flags = f"F{FIRST_INPUT_ROW}:F{last_input_row}"
    missing = f'COUNTIF({flags},"{_NEEDS_NUMBER}")>0'
    sheet[RESULT_CELL] = f'=IF({missing},"an input is missing",{" ".join(result)})'
    sheet[RESULT_CELL].font = _BOLD
    sheet[IN_RANGE_CELL] = f'=IF(OR({missing},COUNTIF({flags},"NO")>0),"NO","yes")'
    for column, width in zip("ABCDEFGH", (30, 20, 10, 12, 12, 15, 30, 12), strict=True):
        sheet.column_dimensions[column].width = width
    book.save(path)


def _put_row(sheet: Worksheet, row: int, contents: list[Any], bold: bool = False) -> None:
    """Write plain values. Text stays text even when it starts with an equals sign."""
    for column, content in enumerate(contents, start=1):
        cell = sheet.cell(row, column)
        if isinstance(content, str) and content:
            cell.value = ILLEGAL_CHARACTERS_RE.sub(" ", content)
            cell.data_type = "s"
            cell.quotePrefix = True
        elif content not in (None, ""):
            cell.value = content
        if bold:
            cell.font = _BOLD


def _write_inputs(
    sheet: Worksheet, equation: Equation, rows: dict[str, int]
) -> dict[tuple[str, str], str]:
    """One row for each input. Returns the test that a cell holds a label, by (input, label).

    Labels stand in cells of their own, so no user text enters a formula.
    """
    required, numeric = map(equation.names_read_by, ("variable", "if_blank"))
    may_be_blank = equation.names_read_by("if_blank", "is_blank") - required
    tested = [node for node in walk(equation.expression) if node.op == "is_category"]
    tests = {}
    for symbol in equation.inputs():
        name, row = symbol.name, rows[symbol.name]
        own = [node.label for node in tested if node.name == name]
        labels = list(dict.fromkeys([*symbol.categories, *own]))
        contents = [name, symbol.example, symbol.unit, symbol.low, symbol.high, None]
        _put_row(sheet, row, [*contents, symbol.description, *labels])
        sheet[f"B{row}"].fill = _INPUT_FILL
        cells = [f"${get_column_letter(_FIRST_LABEL_COLUMN + i)}${row}" for i in range(len(labels))]
        for label, cell in zip(labels, cells, strict=True):
            tests[name, label] = f"EXACT(B{row},{cell})"
            for number in spellings(label)[1:]:
                same_number = f"AND(ISNUMBER(B{row}),B{row}={number!r})".upper()
                tests[name, label] = f"OR({tests[name, label]},{same_number})"
        if labels:
            choices = f"{cells[0]}:{cells[-1]}"
            menu = DataValidation(type="list", formula1=choices, allow_blank=True)
            menu.add(f"B{row}")
            sheet.add_data_validation(menu)
            flag = f'IF(SUMPRODUCT(EXACT(B{row},{choices})*1)>0,"yes","NO")'
        else:
            flag = _range_flag(symbol, row, name in required | numeric)
        if name in may_be_blank or not (name in required or own):
            flag = f'IF(LEN(B{row})=0,"blank",{flag})'
        sheet[f"F{row}"] = "=" + flag
    return tests


def _range_flag(symbol: Symbol, row: int, is_read: bool) -> str:
    limits = ["TRUE"]
    limits += [] if symbol.low is None else [f"B{row}>=D{row}"]
    limits += [] if symbol.high is None else [f"B{row}<=E{row}"]
    inside = f'IF(AND({",".join(limits[1:] or limits)}),"yes","NO")'
    return f'IF(ISNUMBER(B{row}),{inside},"{_NEEDS_NUMBER if is_read else "NO"}")'


class _Excel(Notation):
    longest_step = 3000  # Well under Excel's 8,192 characters.
    templates: ClassVar = {
        **ARITHMETIC,
        **calls(**{op: op.upper() + "({})" for op in ("exp", "sqrt", "abs", "sin", "cos", "tanh")}),
        # POWER, because Excel reads -x^2 as (-x)^2.
        **calls(log="LN({})", atan="ATAN({})", power="POWER({},{})"),
        **calls(maximum="MAX({},{})", minimum="MIN({},{})", clip="MIN(MAX({},{}),{})"),
        **calls(cbrt="(SIGN({0})*POWER(ABS({0}),1/3))"),
    }

    def __init__(
        self, inputs: dict[str, str], label_tests: dict[tuple[str, str], str], first_row: int
    ) -> None:
        super().__init__(inputs)
        self.label_tests = label_tests
        self.first_row = first_row
        self.step_names: list[str] = []
        self.taken = set(inputs)

    def number(self, value: float) -> str:
        return super().number(value).upper()

    def read(self, node: Expression) -> str:
        cell = self.inputs[node.name]
        if node.op == "is_category":
            return f"IF({self.label_tests[node.name, node.label]},1,0)"
        return {
            "variable": cell,
            "is_blank": f"IF(LEN({cell})=0,1,0)",
            "if_blank": f"IF(LEN({cell})=0,{self.number(node.value)},{cell})",
        }[node.op]

    def declare(self, name: str) -> str:
        self.step_names.append(unique(name, self.taken))
        return f"B{self.first_row + len(self.step_names) - 1}"
