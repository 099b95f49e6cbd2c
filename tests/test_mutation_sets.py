"""The sets of `make mutants` name code and tests that exist, since CI does not run them."""

import pytest

from scripts.mutants import SETS
from tests.support import ROOT


@pytest.mark.parametrize("name", SETS)
def test_a_sets_paths_exist(name):
    for pattern in SETS[name].code + SETS[name].tests:
        path, _, test = pattern.partition("::")
        assert any(ROOT.glob(path)), pattern
        if test:
            assert f"def {test.partition('[')[0]}(" in (ROOT / path).read_text(encoding="utf-8"), pattern
