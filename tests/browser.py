"""Running a script on a page, in Chromium at the width of a phone."""

import json
import os
import re
import shutil
import subprocess

import pytest

PHONE_WIDTH = 375  # pixels
_CHROMIUM = shutil.which("chromium") or shutil.which("google-chrome")
_FLAGS = (
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
    "--disable-background-networking", "--disable-component-update",
    "--allow-file-access-from-files",
)  # fmt: skip

needs_chromium = pytest.mark.skipif(not _CHROMIUM, reason="Chromium is not installed")


def on_a_phone(path, script):
    """What `script` returns, with the document at `path` as `page`. It writes beside that file."""
    frame = path.with_name("phone.html")
    frame.write_text(
        f"""<iframe src="{path.name}" width="{PHONE_WIDTH}" height="700" onload="
        document.title = JSON.stringify((page => {{ {script} }})(this.contentDocument));
        "></iframe>"""
    )
    flags = [*_FLAGS, f"--user-data-dir={path.with_name('profile')}"]
    flags += ["--no-sandbox"] if os.geteuid() == 0 else []
    command = [_CHROMIUM, *flags, "--dump-dom", frame.as_uri()]
    dom = subprocess.check_output(command, text=True, timeout=120)
    return json.loads(re.search(r"<title>(.*)</title>", dom)[1])
