import pytest

from senalero.data import built_in
from tests.assurance.every_fault import Trial


@pytest.mark.parametrize("line", built_in("lines"))
def test_every_fault_has_a_way_out_and_leaves_nothing_behind(line):
    troubles = Trial(line, seed=0).troubles()
    assert len(troubles) > 20
    assert {kind: found for kind, found in troubles.items() if found} == {}
