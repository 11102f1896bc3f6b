import pytest

from senalero.kernel.units import HOUR, parse_pk, time_of_day


@pytest.mark.parametrize("written", [221.3, "221.3", "221,300", "221.300", "221+300", " 221 + 300 ", 221.3004])
def test_a_pk_is_read_however_it_is_written(written):
    assert parse_pk(written) == 221.3


def test_what_follows_a_plus_is_metres():
    assert parse_pk("48+50") == 48.05


@pytest.mark.parametrize(
    "written", ["", "km 4", "1,2,3", "1+2345", "nan", float("nan"), float("inf"), 10**400, True, None]
)
def test_anything_else_is_not_a_pk(written):
    with pytest.raises(ValueError, match="not a kilometre point"):
        parse_pk(written)


def test_the_time_of_day_wraps_at_midnight():
    assert time_of_day(25 * HOUR + 61_999) == "01:01:01"
