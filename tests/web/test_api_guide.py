"""The examples of docs/api.md, run as they are printed."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.server import PASSWORD, environment

GUIDE = (Path(__file__).parents[2] / "docs" / "api.md").read_text("utf-8")


def blocks(language):
    return re.findall(f"```{language}\n(.*?)```", GUIDE, re.DOTALL)


@pytest.mark.parametrize(
    ("language", "runner", "left"),
    [
        ("sh", ["bash", "-e", "-c"], [("1", 45, "removed")]),
        ("python", [sys.executable, "-c"], [("1", 46.1, "active"), ("2", 46.1, "active")]),
    ],
)
def test_an_example_does_what_the_guide_says(own_server, language, runner, left):
    if not (shutil.which("bash") and (language != "sh" or shutil.which("curl"))):
        pytest.skip("bash or curl is not installed")
    server = own_server(line=None)
    admin = server.client(server.token())
    account, example = blocks("sh")[0].replace("http://127.0.0.1:8000", server.url), blocks(language)[-1]
    script = f'senalero() {{ "$PYTHON" -m senalero "$@"; }}\n{account}"$@"'
    given = environment(data=str(server.data)) | {"PYTHON": sys.executable, "no_proxy": "127.0.0.1"}
    command = ["bash", "-e", "-c", script, "guide", *runner, example]
    subprocess.run(command, input=PASSWORD.encode(), env=given, check=True, timeout=120)
    tsrs = admin.get("/rooms/main/tsrs").json()["tsrs"]
    assert [(each["track"], each["pk_start"], each["state"]) for each in tsrs] == left
