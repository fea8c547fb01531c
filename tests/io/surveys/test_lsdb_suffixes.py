import pytest

from qsosift.io.surveys.generic.lsdb_suffixes import original_names


@pytest.mark.parametrize(
    ("name", "columns", "expected"),
    [
        ("a_x_b_c", "ra_a dec_a id_a mag_a id_b_c fid_b_c lc_b_c", "id_a fid_b_c lc_b_c"),
        ("renamed", "ra_1 dec_1 id_1 mag_1 id_2 fid_2 lc_2", "id_1 fid_2 lc_2"),
        ("a_x_b", "ra_a dec_a id_a mag ra_b dec_b id_b fid lc", "id_a"),
    ],
)
def test_only_ids_and_the_columns_beside_the_curves_lose_their_suffix(name, columns, expected):
    columns = columns.split()
    names = original_names([*columns, "_dist_arcsec"], columns[-1], name, columns[:2], columns[:2])
    changed = {old: new for old, new in names.items() if old != new}
    assert changed == {old: old.partition("_")[0] for old in expected.split()}
    assert not original_names(columns, columns[-1], name, columns[:2], ())
