import gc
import os
from contextlib import closing

import pytest
from hypothesis import HealthCheck, settings

from tests.bench import LOOP, Bench
from tests.server import Server
from tests.services import Cluster, Nats, PostgreSql

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
# As the `senalero` command does; the default spends a tenth of the time collecting.
gc.set_threshold(50_000)


def pytest_xdist_auto_num_workers():
    """One more than there are cores, since tests of time-outs and leases mostly wait."""
    return (os.cpu_count() or 1) + 1


def pytest_addoption(parser):
    parser.addoption("--cluster", action="store_true", help="make the shared server the far one of two nodes")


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


@pytest.fixture(scope="session")
def postgresql():
    with closing(PostgreSql()) as started:
        yield started


@pytest.fixture(scope="session")
def nats():
    with closing(Nats()) as started:
        yield started


@pytest.fixture(params=["sqlite", "postgresql"])
def database_url(request, tmp_path):
    """Of an empty database of each kind."""
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path}/either.db"
    return request.getfixturevalue("postgresql").new_database()


@pytest.fixture(scope="session")
def server(tmp_path_factory, request):
    """One server for the tests that leave it running; it must have logged no failure by the end."""
    folder = tmp_path_factory.mktemp("data")
    if request.config.getoption("--cluster"):
        shared = Cluster(folder, *map(request.getfixturevalue, ("postgresql", "nats")), lease_s="20")
        nodes = shared.around("main")
    else:
        nodes = [shared := Server(folder)]
    yield nodes[-1]
    shared.close()
    assert "Traceback" not in "".join(each.errors() for each in nodes)


@pytest.fixture
def room(server):
    """Paused and empty, as the administrator."""
    made = server.new_room()
    yield made
    assert made.get("/events", type="violation")["events"] == []
    server.client(made.token).delete(f"/rooms/{made.id}").raise_for_status()


@pytest.fixture
def own_server(tmp_path):
    """Starts servers on one data folder, for tests that stop them."""
    started = []

    def start(*arguments, **settings):
        started.append(Server(tmp_path / "data", *arguments, **settings))
        return started[-1]

    yield start
    for each in started:
        each.close()
