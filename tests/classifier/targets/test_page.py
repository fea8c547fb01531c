import json
import os
import re
import shutil
import subprocess

import pytest

import qsosift
from tests.classifier.test_sources import QUICK

CHROMIUM = shutil.which("chromium") or shutil.which("google-chrome")
MARKUP = "<script>document.title = 'ran'</script>"


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
def test_the_page_sorts_and_fits_a_phone(survey, tmp_path):
    curves, catalog = survey
    catalog = catalog.assign(known_as=MARKUP)
    table = qsosift.targets(curves, catalog, top=6, config=QUICK, report=tmp_path / "targets.html")
    (tmp_path / "phone.html").write_text(
        """<iframe src="targets.html" width="375" height="700" onload="
        const page = this.contentDocument, all = query => [...page.querySelectorAll(query)];
        const sorted = key => (
          page.querySelector(`button[data-key=${key}]`).click(),
          all('article h2').map(heading => heading.textContent.split(' ')[1]));
        document.title = JSON.stringify({
          title: page.title, width: page.documentElement.scrollWidth,
          images: all('img').filter(image => image.naturalWidth > 0).length,
          planes: all('svg.plane').length, terms: all('.evidence rect').length,
          orders: ['dec', 'dec', 'log_odds_wise', 'rank'].map(sorted)});
        "></iframe>"""
    )
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]
    flags += ["--disable-background-networking", "--disable-component-update"]
    flags += ["--allow-file-access-from-files", f"--user-data-dir={tmp_path / 'profile'}"]
    flags += ["--no-sandbox"] if os.geteuid() == 0 else []
    dom = subprocess.check_output(
        [CHROMIUM, *flags, "--dump-dom", (tmp_path / "phone.html").as_uri()], text=True, timeout=120
    )
    seen = json.loads(re.search(r"<title>(.*)</title>", dom)[1])
    orders = [("dec", True), ("dec", False), ("log_odds_wise", False), ("rank", True)]
    assert seen.pop("width") <= 375
    assert seen == {
        "title": "qsosift: targets",
        "images": 6,
        "planes": table["w1_w2"].count(),
        "terms": 18,
        "orders": [
            table.sort_values([key, "rank"], ascending=[rising, True])["source_id"].tolist()
            for key, rising in orders
        ],
    }
    page = (tmp_path / "targets.html").read_text()
    assert all(source.startswith("data:") for source in re.findall(r'src="(.*?)"', page))
    assert f"ra={table['ra'][0]:.6f}&amp;dec={table['dec'][0]:.6f}" in page
