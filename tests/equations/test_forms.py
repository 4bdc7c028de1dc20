import ast
import json
import re
import shutil
import subprocess

import numpy as np
import openpyxl
import pytest
from equation_forms import exported_function, workbook_results

from capacitylab.equations import expression as ex
from capacitylab.equations.render import Equation, Symbol, render
from capacitylab.equations.workbook import write_workbook
from capacitylab.errors import InputError

x = ex.variable("x")


def test_text_reads_as_an_engineer_would_write_it():
    formula = 100 + 8 * ex.maximum(0, (ex.variable("a/d") - 2) / 4 - 0.25) - 3 / x
    symbols = (Symbol("a/d", None, 1, 5), Symbol("x", "mm", 10, 20, description="cover"))
    assert render(Equation(formula, "V", "kN", symbols, ("Held-out RMSE 9 kN.",)), "text") == (
        "V = 100 + 2 * max(0, {a/d} - 3) - 3 / x\n\nV is in kN.\n\n"
        "Valid for\n  {a/d}  1 to 5\n  x      10 to 20 mm; cover\n\nHeld-out RMSE 9 kN.\n"
    )


def test_text_keeps_enough_digits_when_terms_cancel():
    equation = Equation(1.23456789 * x - 12345.0, "y", None, (Symbol("x", None, 1e4, 10001),))
    slope = float(re.search(r"y = (\S+) \* x - 12345\n", render(equation, "text"))[1])
    assert slope * 1e4 - 12345 == pytest.approx(0.6789, rel=1e-4)


def test_latex_escapes_user_text(awkward):
    latex = render(awkward[0], "latex")
    assert r"100\% \& more" in latex
    assert r"{\lambda}_{\mathrm{c}}" in latex
    assert r"\input" not in latex
    assert latex.isascii()
    assert latex.count("{") == latex.count("}")
    assert latex.count(r"\left") == latex.count(r"\right")


def test_python_stands_alone_and_is_exact(awkward):
    equation, rows, expected = awkward
    predict = exported_function(equation)
    np.testing.assert_allclose([predict(*row) for row in rows], expected, rtol=1e-12)
    body = ast.parse(render(equation, "python")).body
    assert [type(statement) for statement in body] == [ast.Expr, ast.Import, ast.FunctionDef]
    with pytest.raises(ValueError, match="a_d needs a number"):
        predict(float("nan"), *rows[0][1:])


def test_workbook_calculates_and_flags(awkward, tmp_path):
    equation, rows, expected = awkward
    unknown, missing = (*rows[0][:4], "3", 1.0), (None, *rows[0][1:])
    results, flags = zip(
        *workbook_results(equation, [*rows, unknown, missing], tmp_path), strict=True
    )
    np.testing.assert_allclose(results[:3], expected, rtol=1e-12)
    assert flags == ("yes", "yes", "NO", "NO", "NO")
    assert results[-1] == "an input is missing"


def test_user_text_never_becomes_a_formula(awkward, tmp_path):
    write_workbook(awkward[0], tmp_path / "model.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "model.xlsx").active
    cells = [cell for row in sheet for cell in row]
    assert {"=P_u", "=mm", "=SUM(1,2)"} <= {c.value for c in cells if c.data_type == "s"}
    assert not any("glass" in c.value for c in cells if c.data_type == "f")


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_libreoffice_calculates_the_example(awkward, tmp_path):
    equation, _, expected = awkward
    write_workbook(equation, tmp_path / "model.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "csv", "model.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=120)
    lines = (tmp_path / "model.csv").read_text(errors="replace").splitlines()
    assert float(lines[1].split(",")[1]) == pytest.approx(expected[0], rel=1e-9)
    assert lines[2].split(",")[1] == "yes"


def test_big_formulas_stay_within_the_limits_of_excel_and_python(tmp_path):
    knots = np.linspace(0, 1, 300)
    formula = ex.weighted_sum(knots / 7, [ex.maximum(0, x - knot) for knot in knots])
    expected = knots / 7 @ np.maximum(0, 0.8 - knots)
    for _ in range(250):
        formula, expected = ex.sqrt(formula**2 + 1), np.sqrt(expected**2 + 1)
    equation = Equation(formula, "y")
    assert exported_function(equation)(0.8) == pytest.approx(expected, rel=1e-12)
    assert workbook_results(equation, [[0.8]], tmp_path)[0][0] == pytest.approx(expected, rel=1e-12)
    for cell in openpyxl.load_workbook(tmp_path / "model.xlsx").active["B"]:
        text = str(cell.value)
        assert len(text) < 8192
        assert np.cumsum([(c == "(") - (c == ")") for c in text]).max() < 64


def test_a_constant_equation_has_every_form(tmp_path):
    equation = Equation(ex.constant(-2.5), "y")
    assert render(equation, "text") == "y = -2.5\n"
    assert "y &= -2.5" in render(equation, "latex")
    assert exported_function(equation)() == -2.5
    assert workbook_results(equation, [[]], tmp_path) == [(-2.5, "yes")]


def test_equations_survive_json(awkward):
    assert Equation.from_json(json.loads(json.dumps(awkward[0].to_json()))) == awkward[0]


def test_unknown_form():
    with pytest.raises(InputError, match="Did you mean 'latex'"):
        render(Equation(x, "y"), "latx")
