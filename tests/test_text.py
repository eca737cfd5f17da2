"""Seeded properties of text. `tests/fuzz_text.py` runs the same on any number of seeds."""

import pytest

from tests import fuzz_text


@pytest.mark.parametrize("prop", fuzz_text.PROPERTIES)
def test_property(prop):
    check, seeds = fuzz_text.PROPERTIES[prop]
    assert [problem for seed in range(seeds) if (problem := check(seed))] == []
