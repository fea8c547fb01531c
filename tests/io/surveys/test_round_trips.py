"""One set of curves, written in every known layout and container, reads back the same."""

import os
from pathlib import Path

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import qsosift
from qsosift.errors import InputError
from qsosift.io.surveys import known
from tests.io.surveys.containers import CONTAINERS, astropy_file, text
from tests.io.surveys.writers import WRITERS, assert_same

# Each layout meets every so many containers in one example. QSOSIFT_ALL_PAIRS tries them all.
STRIDE = 1 if os.environ.get("QSOSIFT_ALL_PAIRS") else 6
WITH_CURVES = [product for product in known.PRODUCTS if not product.has_no_curves]


def containers_for(writer):
    if writer.header:
        return {"fits": astropy_file("fits", **writer.header)}
    if not writer.has_header:
        return {mark: text(mark, header=False) for mark in " ,"}
    return CONTAINERS


def test_every_product_has_a_writer():
    written = {writer.product.name for writer in WRITERS.values()}
    assert written == {product.name for product in WITH_CURVES}


def test_the_manual_lists_every_product():
    manual = (Path(__file__).parents[3] / "docs/surveys.md").read_text(encoding="utf-8")
    table = "\n".join(line.split("|")[1] for line in manual.splitlines() if line.startswith("| "))
    assert [product.name for product in WITH_CURVES if product.name not in table] == []


@pytest.mark.parametrize("name", WRITERS)
@settings(max_examples=2, phases=[Phase.generate])
@given(seed=st.integers(0, 2**32), epochs=st.integers(14, 30))
def test_curves_read_back(tmp_path_factory, name, seed, epochs):
    writer = WRITERS[name]
    curves = writer.curves(seed, epochs)
    table = writer.table(curves)
    if writer.has_header:
        table = table.sample(frac=1, axis=1, random_state=seed % 2**32)
    containers = list(containers_for(writer).items())
    stride = min(STRIDE, len(containers))
    for kind, container in containers[(list(WRITERS).index(name) + seed) % stride :: stride]:
        source = container(table, writer.id, tmp_path_factory.mktemp("lc"))
        try:
            if writer.is_refused:
                with pytest.raises(InputError, match="a total brightness needs"):
                    qsosift.read(source)
            else:
                assert_same(qsosift.read(source, **writer.options), curves, has_ids=bool(writer.id))
        except (AssertionError, InputError) as error:
            error.add_note(f"in {kind}")
            raise


@pytest.mark.parametrize("name", [name for name in WRITERS if not WRITERS[name].is_refused])
def test_the_layout_is_named_and_one_band_can_be_chosen(tmp_path, name):
    writer = WRITERS[name]
    curves, band = writer.curves(), writer.bands[-1]
    source = next(iter(containers_for(writer).values()))(writer.table(curves), writer.id, tmp_path)
    account = qsosift.inspect(source, band=band or None, **writer.options)
    assert [layout.name for layout in account.layouts] == [writer.product.name]
    assert +account.bands == {band: (curves["band"] == band).sum()}


@pytest.mark.parametrize("name", [name for name in WRITERS if WRITERS[name].has_header])
def test_a_missing_column_never_changes_the_brightness_silently(name, caplog):
    writer = WRITERS[name]
    curves = writer.curves()
    table = writer.table(curves).iloc[: -len(writer.bad) or None]
    # Only magpsf can show that the corrected column is a copy of it.
    for column in table.columns.drop(["magpsf"] * (name == "alerce, uncorrected")):
        caplog.clear()
        try:
            found = qsosift.read(table.drop(columns=column), **writer.options)
        except InputError:
            continue
        distance = np.abs(found["mag"].to_numpy()[:, None] - curves["mag"].to_numpy()).min(axis=1)
        assert (distance < 1e-5).all() or "zero point" in caplog.text, column
