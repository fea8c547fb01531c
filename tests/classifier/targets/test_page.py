import re

import qsosift
from tests.browser import PHONE_WIDTH, needs_chromium, on_a_phone
from tests.classifier.inputs import QUICK

MARKUP = "<script>document.title = 'ran'</script>"


@needs_chromium
def test_the_page_sorts_and_fits_a_phone(survey, tmp_path):
    curves, catalog = survey
    catalog = catalog.assign(known_as=MARKUP)
    table = qsosift.targets(curves, catalog, top=6, config=QUICK, report=tmp_path / "targets.html")
    seen = on_a_phone(
        tmp_path / "targets.html",
        """const all = query => [...page.querySelectorAll(query)];
        const sorted = key => (
          page.querySelector(`button[data-key=${key}]`).click(),
          all('article h2').map(heading => heading.textContent.split(' ')[1]));
        return {
          title: page.title, width: page.documentElement.scrollWidth,
          images: all('img').filter(image => image.naturalWidth > 0).length,
          planes: all('svg.plane').length, terms: all('.evidence rect').length,
          orders: ['dec', 'dec', 'log_odds_wise', 'rank'].map(sorted)};""",
    )
    orders = [("dec", True), ("dec", False), ("log_odds_wise", False), ("rank", True)]
    assert seen.pop("width") <= PHONE_WIDTH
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
