"""In the JupyterLab that `make lab` starts, a terminal and a cell can both run `flexlib`."""

import json
import os
import secrets
import shutil
import signal
import subprocess
import sys
from contextlib import closing
from importlib import metadata

import pytest
import requests
import websocket
from helpers import ROOT, is_listening, wait_until
from jupyter_client.session import Session

pytestmark = pytest.mark.skipif(not shutil.which("make"), reason="needs make")
TOKEN = secrets.token_hex()


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    folder = tmp_path_factory.mktemp("a home")
    (folder / ".profile").write_text("PATH=/usr/bin:/bin\n")  # as Debian's /etc/profile does
    return folder


@pytest.fixture(scope="module")
def address(home):
    """The server's output goes to no terminal, which is when Jupyter would use a login shell."""
    arguments = f"--no-browser --allow-root --ip=127.0.0.1 --notebook-dir='{home}'"
    command = [shutil.which("make"), "lab", "ENV=active", f"PY='{sys.executable}'"]
    environment = {
        "PATH": os.defpath,
        "HOME": str(home),
        "SHELL": "/bin/sh",
        "JUPYTER_TOKEN": TOKEN,
        "JUPYTER_RUNTIME_DIR": str(home),
    }
    server = subprocess.Popen(
        [*command, f"ARGS={arguments}"],
        cwd=ROOT,
        env=environment,
        stdout=subprocess.DEVNULL,
        start_new_session=True,
    )
    try:
        wait_until(lambda: server.poll() is not None or any(home.glob("jpserver-*-open.html")))
        [about] = home.glob("jpserver-*.json")
        port = json.loads(about.read_text())["port"]
        # Jupyter writes these files before it opens its port.
        wait_until(lambda: server.poll() is not None or is_listening(port))
        yield f"127.0.0.1:{port}"
    finally:
        os.killpg(server.pid, signal.SIGTERM)
        server.wait(300)


def start(address, kind):
    """Start one of the server's terminals or kernels."""
    with requests.Session() as session:
        session.trust_env = False  # no proxy
        return session.post(f"http://{address}/api/{kind}?token={TOKEN}").json()


def connect(address, path):
    url = f"ws://{address}/{path}?token={TOKEN}"
    return closing(websocket.create_connection(url, timeout=300, http_no_proxy=["127.0.0.1"]))


def ask_for_version(file):
    return f"flexlib --version >~/part 2>&1; mv ~/part ~/{file}"


def assert_has_version(file):
    wait_until(file.exists)
    assert file.read_text() == f"flexlib {metadata.version('flexlib')}\n"


def test_a_terminal_finds_the_command(address, home):
    name = start(address, "terminals")["name"]
    with connect(address, f"terminals/websocket/{name}") as terminal:
        terminal.send(json.dumps(["stdin", ask_for_version("from_terminal") + "\r"]))
        assert_has_version(home / "from_terminal")


def test_a_cell_finds_the_command(address, home):
    name = start(address, "kernels")["id"]
    cell = {"code": "!" + ask_for_version("from_cell"), "silent": False}
    request = Session().msg("execute_request", cell) | {"channel": "shell"}
    with connect(address, f"api/kernels/{name}/channels") as kernel:
        kernel.send(json.dumps(request, default=str))
        assert_has_version(home / "from_cell")
