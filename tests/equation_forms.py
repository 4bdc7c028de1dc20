"""Evaluate exported equations without capacitylab's own evaluator."""

import formulas

from capacitylab.equations.render import render
from capacitylab.equations.workbook import FIRST_INPUT_ROW, write_workbook


def exported_function(equation):
    namespace = {}
    exec(render(equation, "python"), namespace)
    return namespace["predict"]


def workbook_results(equation, rows, folder):
    """The result and the in-range flag for each row of inputs, by the `formulas` package."""
    path = folder / "model.xlsx"
    write_workbook(equation, path)
    model = formulas.ExcelModel().loads(str(path)).finish()
    column = "'[model.xlsx]EQUATION'!B"
    results = []
    for row in rows:
        inputs = {
            f"{column}{FIRST_INPUT_ROW + index}": "" if cell is None else cell
            for index, cell in enumerate(row)
        }
        solution = model.calculate(inputs=inputs)
        results.append(tuple(solution[f"{column}{number}"].value[0, 0] for number in (2, 3)))
    return results
