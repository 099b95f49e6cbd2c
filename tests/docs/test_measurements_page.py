"""The page on measurements has the script's figures, and forgets no method."""

import re

import pytest

from app.calculations.core.citations import texts
from app.calculations.interference.method_error import UNSAFE_ERROR_DB
from scripts.measurements import tables
from tests.support import ROOT, SHARED, needs_shared

PAGE = (ROOT / "docs/reference/measurements.md").read_text(encoding="utf-8")


@pytest.mark.long
@needs_shared
def test_the_tables_are_the_scripts():
    made = tables(SHARED / "reference")
    assert len(made) == 5
    for table in made:
        assert f"\n\n{table}\n\n" in PAGE


def test_every_cited_method_is_compared_or_listed_as_not_compared():
    section = PAGE.partition("## Methods without measurements")[2].partition("\n## ")[0]
    cells = re.findall(r"^\|.+?\| (.+?) \|", section, flags=re.MULTILINE)[2:]
    listed = [name.strip("*") for cell in cells for name in cell.split(", ")]
    assert sorted([*listed, "P.452", "P.533", "P.618"]) == sorted(texts())


def test_the_warning_uses_the_measured_upper_decile_of_p452():
    (row,) = re.findall(r"^\| All \| 409 \|.+", PAGE, flags=re.MULTILINE)
    assert float(row.split("|")[-3]) == UNSAFE_ERROR_DB
