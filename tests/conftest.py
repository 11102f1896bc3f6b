import pytest
from hypothesis import HealthCheck, settings

from tests.bench import LOOP, Bench

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture
def bench():
    """Makes railways, and fails the test if the referee finds a violation on any of them."""
    made = []

    def make(*args, **kwargs):
        made.append(Bench(*args, **kwargs))
        return made[-1]

    yield make
    assert [each.findings() for each in made] == [[] for _ in made]


@pytest.fixture
def desk(bench):
    """San Martín with no trains and no automatic routing."""
    return bench()


@pytest.fixture
def live(bench):
    """San Martín with its timetable, just before the first train."""
    return bench(empty=False)


@pytest.fixture
def loop(bench):
    return bench(LOOP)
