"""Run the README's example, and photograph the top of its page for the README. Needs Chromium."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

DOCS = Path(__file__).resolve().parents[1]
STAMP = '<h1>Quasar targets <span style="color: #D55E00; float: right">SIMULATED DATA</span></h1>'
WINDOW, SHOWN = "1250,1000", (0, 0, 1250, 714)  # pixels; down to the end of the second target


def main() -> None:
    readme = (DOCS.parent / "README.md").read_text(encoding="utf-8")
    (example,) = re.findall(r"```python\n(.*?)```", readme, re.DOTALL)
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.executable, "-c", example], cwd=folder, check=True)
        page, shot = Path(folder, "targets.html"), Path(folder, "targets.png")
        page.write_text(re.sub("<h1>.*</h1>", STAMP, page.read_text("utf-8")), "utf-8")
        browser = ["chromium", "--headless", "--no-sandbox", "--hide-scrollbars"]
        offline = "--host-resolver-rules=MAP * ~NOTFOUND"
        subprocess.run(
            [*browser, offline, f"--window-size={WINDOW}", f"--screenshot={shot}", page.as_uri()],
            check=True,
            capture_output=True,
        )
        picture = Image.open(shot).convert("RGB").crop(SHOWN)
    small = picture.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    small.save(DOCS / "figures/example_targets.png", optimize=True)


if __name__ == "__main__":
    main()
