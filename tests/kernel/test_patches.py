from copy import deepcopy

from hypothesis import given
from hypothesis import strategies as st

from senalero.kernel.patches import difference, merge_into

LEAVES = st.dictionaries(st.sampled_from("abc"), st.integers(0, 2) | st.text("x", max_size=1))
STATES = st.dictionaries(st.sampled_from("abc"), st.dictionaries(st.sampled_from("abc"), LEAVES))


@given(STATES, STATES)
def test_merging_the_difference_gives_the_new_document(old, new):
    merged = deepcopy(old)
    merge_into(merged, difference(old, new))
    assert merged == new


def test_a_patch_holds_only_what_changed():
    assert difference({"a": {"x": 1, "y": 2}, "b": 1}, {"a": {"x": 1, "y": 3}}) == {"a": {"y": 3}, "b": None}
