"""Writing curves as each survey would. The formulas here do not use the library's."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from qsosift.curves.times import as_mjd
from qsosift.io.surveys import (
    aavso,
    alerce,
    asassn,
    atlas,
    catalina,
    fink,
    gaia_alerts,
    gaia_epochs,
    lasair,
    macho_photometry,
    marshal,
    neowise,
    panstarrs,
    plasticc,
    rubin,
    sdss_stripe82,
    skyportal,
    snana,
    tess_kepler,
    ztf_alerts,
    ztf_forced,
    ztf_release,
    zubercal,
)
from qsosift.io.surveys.common.product import Product

JD = 2400000.5
REFERENCE = 18.0  # mag
ERROR = 0.03  # of the layouts that have none


def make_curves(seed=0, ids=("101", "102"), bands=("g", "r"), epochs=14):
    """Each object has the same times in all bands, so that they fit side by side."""
    rng, parts = np.random.default_rng(seed), []
    for id_ in ids:
        time = 58000.25 + np.cumsum(rng.uniform(1, 60, epochs)).round(4)
        for band in bands:
            mag = rng.uniform(17.2, 18.8) + rng.normal(0, 0.2, epochs)
            error = rng.uniform(0.01, 0.08, epochs).round(4)
            parts.append(
                pd.DataFrame({"id": id_, "time": time, "mag": mag, "mag_err": error, "band": band})
            )
    return pd.concat(parts, ignore_index=True)


@dataclass
class Writer:
    product: Product
    columns: Callable  # of the curves
    id: str = ""  # the column, which takes the curves' ids as integers
    bands: tuple = ("g", "r")
    bad: list = field(default_factory=list)  # cells, each set of which voids a row
    options: dict = field(default_factory=dict)
    header: dict = field(default_factory=dict)
    has_header: bool = True
    is_refused: bool = False

    def curves(self, seed=0, epochs=14):
        curves = make_curves(seed, ("101", "102")[: 1 + bool(self.id)], self.bands, epochs)
        return curves.assign(mag_err=ERROR) if "constant_error" in self.options else curves

    def table(self, curves):
        """With a further row for each way of being bad."""
        table = pd.DataFrame(self.columns(curves)).reset_index(drop=True)
        if self.id and self.id not in table:
            table[self.id] = curves["id"].astype(int)
        bad = [table.iloc[[0]].assign(**cells) for cells in self.bad]
        return pd.concat([table, *bad], ignore_index=True)


def flux(mag, zero_point):
    return 10 ** (0.4 * (zero_point - mag))


def fluxes(c, zero_point, value, error, *, less_reference=False):
    total = flux(c.mag, zero_point)
    reference = flux(REFERENCE, zero_point) * less_reference
    return {value: total - reference, error: total * c.mag_err * np.log(10) / 2.5}


def numbered(c, bands, first=1):
    return c.band.map({band: number for number, band in enumerate(bands, first)})


def alerts(c, prefix=""):
    change = flux(c.mag, 0) - flux(REFERENCE, 0)
    columns = {"jd": c.time + JD, "fid": numbered(c, "gri"), "magpsf": -2.5 * np.log10(abs(change))}
    columns |= {"sigmapsf": c.mag_err * flux(c.mag, 0) / abs(change), "magnr": REFERENCE}
    columns |= {"isdiffpos": np.where(change > 0, "t", "f"), "distnr": 0.2, "diffmaglim": 20.5}
    return {prefix + name: cells for name, cells in columns.items()}


def side_by_side(c, columns, id_=""):
    """`columns` gives one band's, from its rows and its name."""
    wide = {}
    for band, rows in c.groupby("band", sort=False):
        rows = rows.reset_index(drop=True)
        wide |= columns(rows, band) | ({id_: rows["id"].astype(int)} if id_ else {})
    return wide


GAIA = {"G": 25.6874, "BP": 25.3385, "RP": 24.7479}


def gaia_long(c):
    columns = {"band": c.band, "time": c.time - 55197, "mag": c.mag, "transit_id": c.index}
    columns |= fluxes(c, c.band.map(GAIA), "flux", "flux_error")
    return columns | {"rejected_by_photometry": False, "rejected_by_variability": False}


def gaia_wide(c, band):
    start = "g_transit" if band == "G" else band.lower()
    columns = {
        f"{start}{'' if band == 'G' else '_obs'}_time": c.time - 55197,
        f"{start}_mag": c.mag,
    }
    columns |= fluxes(c, GAIA[band], f"{start}_flux", f"{start}_flux_error")
    return columns | {f"variability_flag_{band.lower()}_reject": False}


def gaia_vizier(c, band):
    columns = {f"Time{band}": c.time - 55197, f"{band}mag": c.mag, f"{band}rVFlag": 0}
    return columns | fluxes(c, GAIA[band], f"F{band}", f"e_F{band}")


def wise(c, band):
    flags = {"qual_frame": 10, "qi_fact": 1.0, "saa_sep": 30.0, "cc_flags": "0000"}
    return {
        "mjd": c.time,
        f"{band.lower()}mpro": c.mag,
        f"{band.lower()}sigmpro": c.mag_err,
    } | flags


def macho(c, band):
    columns = {"fieldid": 1, "tileid": 2, "seqn": 3, "dateobs": c.time}
    return columns | {f"{band}mag": c.mag, f"{band}err": c.mag_err, f"{band}type": 1}


def stripe82(c):
    def triple(rows, band):
        return {f"{band}0": rows.time, f"{band}1": rows.mag, f"{band}2": rows.mag_err}

    return side_by_side(c, triple) | {"ra": 10.5, "dec": 0.5}


def mission(offset, zero_point):
    def columns(c):
        brightness = fluxes(c, zero_point, "PDCSAP_FLUX", "PDCSAP_FLUX_ERR")
        return {"TIME": c.time - offset, "QUALITY": 0} | brightness

    return columns


def without(columns, *names):
    return lambda c: {name: cells for name, cells in columns(c).items() if name not in names}


def atlas_columns(c):
    columns = {"MJD": c.time, "m": c.mag, "dm": c.mag_err, "F": c.band, "err": 0, "mag5sig": 20.0}
    return columns | fluxes(c, 23.9, "uJy", "duJy") | {"x": 10.5, "y": 20.5}


def rubin_dia(c):
    columns = {"diaSourceId": c.index, "midpointMjdTai": c.time, "band": c.band}
    columns |= fluxes(c, 31.4, "psfFlux", "psfFluxErr", less_reference=True)
    columns |= fluxes(c, 31.4, "scienceFlux", "scienceFluxErr")
    return columns | {"templateFlux": flux(REFERENCE, 31.4), "pixelFlags_bad": False}


def alerce_columns(c):
    columns = without(alerts, "jd", "magnr")(c) | {"mjd": c.time, "magpsf_corr": c.mag}
    return columns | {
        "sigmapsf_corr": 100.0,
        "sigmapsf_corr_ext": c.mag_err,
        "parent_candid": c.index // 7,
    }


def alerce_forced(c):
    names = {"magpsf": "mag", "sigmapsf": "e_mag"}
    columns = {names.get(name, name): cells for name, cells in alerts(c).items() if name != "jd"}
    columns |= {"mjd": c.time, "mag_corr": c.mag, "e_mag_corr_ext": c.mag_err, "corrected": True}
    return columns | {"clrcoeff": -0.06, "procstatus": "0", "sciinpseeing": 2.5}


def alerce_uncorrected(c):
    """In every other row, the corrected columns only repeat the difference."""
    columns, is_copy = alerts(c), c.index % 2 == 0
    return columns | {
        "magpsf_corr": np.where(is_copy, columns["magpsf"], c.mag),
        "sigmapsf_corr": np.where(is_copy, columns["sigmapsf"], c.mag_err),
    }


def forced(c):
    columns = {"index": c.index, "jd": c.time + JD, "filter": "ZTF_" + c.band, "procstatus": "0"}
    zero_point = 26 + np.sin(c.time)
    columns |= fluxes(c, zero_point, "forcediffimflux", "forcediffimfluxunc", less_reference=True)
    columns |= {"zpdiff": zero_point, "nearestrefmag": REFERENCE, "dnearestrefsrc": 0.1}
    return columns | {"infobitssci": 0, "scisigpix": 8.5, "sciinpseeing": 2.5}


def snana_columns(c):
    columns = {"MJD": c.time, "BAND": c.band + " ", "PHOTFLAG": 4096, "ZEROPT": 31.5}
    return columns | fluxes(c, 27.5, "FLUXCAL", "FLUXCALERR")


NO_BAND, GAIA_BANDS = ("",), tuple(GAIA)
WRITERS = {
    "ztf release": Writer(
        ztf_release.PRODUCT,
        lambda c: {
            "hmjd": c.time,
            "mag": c.mag,
            "magerr": c.mag_err,
            "filterid": numbered(c, "gri"),
            "catflags": 0,
        },
        "objectid",
        bad=[{"catflags": 32768}],
    ),
    "ztf release, no flags": Writer(
        ztf_release.PRODUCT,
        lambda c: {
            "mjd": c.time,
            "mag": c.mag,
            "magerr": c.mag_err,
            "filtercode": "z" + c.band,
            "magzp": 26.1,
        },
        "oid",
    ),
    "ztf alerts": Writer(
        ztf_alerts.PRODUCT,
        alerts,
        "objectId",
        bad=[{"distnr": 9.0}, {"sigmapsf": np.nan}, {"magnr": -999.0}],
    ),
    "ztf names": Writer(
        ztf_alerts.UNMARKED,
        lambda c: {"mjd": c.time, "magpsf": c.mag, "sigmapsf": c.mag_err, "band": c.band},
    ),
    "ztf forced": Writer(
        ztf_forced.PRODUCT,
        forced,
        bad=[
            {"procstatus": "255"},
            {"infobitssci": 2**25},
            {"scisigpix": 40.0},
            {"sciinpseeing": 6.0},
            {"dnearestrefsrc": 4.0},
        ],
    ),
    "alerce": Writer(
        alerce.PRODUCT, alerce_columns, bad=[{"magpsf_corr": 100.0}, {"magpsf_corr": 0.0}]
    ),
    "alerce web": Writer(
        alerce.PRODUCT,
        lambda c: {
            "mjd": c.time,
            "fid": numbered(c, "gri"),
            "mag": 21.0,
            "e_mag": 0.2,
            "mag_corr": c.mag,
            "e_mag_corr_ext": c.mag_err,
        },
        "oid",
    ),
    "alerce forced": Writer(
        alerce.FORCED_PHOTOMETRY,
        alerce_forced,
        "oid",
        bad=[{"procstatus": "255"}, {"corrected": False}, {"sciinpseeing": 6.0}],
    ),
    "alerce, uncorrected": Writer(alerce.PRODUCT, alerce_uncorrected, "oid"),
    "alerce, prefixed": Writer(
        alerce.PRODUCT,
        lambda c: {f"lc_{name}": cells for name, cells in alerce_columns(c).items()},
        "oid",
        bad=[{"lc_magpsf_corr": 100.0}],
    ),
    "alerce rubin": Writer(
        alerce.RUBIN,
        lambda c: (
            {"mjd": c.time, "band": numbered(c, "grizyu"), "measurement_id": c.index}
            | fluxes(c, 31.4, "psfFlux", "psfFluxErr", less_reference=True)
            | fluxes(c, 31.4, "scienceFlux", "scienceFluxErr")
        ),
        "oid",
        ("u", "y"),
        [{"scienceFlux": 0.0}],
    ),
    "zubercal": Writer(
        zubercal.PRODUCT,
        lambda c: {
            "mjd": c.time,
            "band": c.band,
            "mag": c.mag,
            "magerr": (c.mag_err * 1e4).round().astype(int),
            "flag": 0,
        },
        "objectid",
        bad=[{"flag": 2}],
    ),
    "fink, history": Writer(ztf_alerts.PRODUCT, lambda c: alerts(c, "c"), "objectId"),
    "fink": Writer(
        fink.PRODUCT,
        lambda c: alerts(c, "i:") | {"d:tag": "valid"},
        "i:objectId",
        bad=[{"d:tag": "badquality"}, {"d:tag": "upperlim"}],
    ),
    "lasair web": Writer(
        lasair.PRODUCT,
        lambda c: {
            "MJD": c.time,
            "filter": c.band,
            "magpsf": c.mag,
            "magpsf_error": c.mag_err,
            "flux_status": "positive",
        },
        is_refused=True,
    ),
    "marshal": Writer(
        marshal.PRODUCT,
        lambda c: {
            "jdobs": c.time + JD,
            "filter": c.band,
            "absmag": -20.0,
            "magpsf": c.mag,
            "sigmamagpsf": c.mag_err,
            "limmag": 20.5,
            "instrument": "P48+ZTF",
        },
        bad=[{"magpsf": 99.0}],
    ),
    "skyportal": Writer(
        skyportal.PRODUCT,
        lambda c: {
            "id": c.index,
            "mjd": c.time,
            "filter": "ztf" + c.band,
            "mag": c.mag,
            "magerr": c.mag_err,
            "limiting_mag": 20.5,
        },
        bad=[{"mag": np.nan}],
    ),
    "skyportal, own ids": Writer(
        skyportal.PRODUCT,
        lambda c: (
            {"mjd": c.time, "filter": c.band, "magsys": "ab"} | fluxes(c, 23.9, "flux", "fluxerr")
        ),
        "id",
    ),
    "skyportal, reference": Writer(
        skyportal.PRODUCT,
        lambda c: (
            {
                "mjd": c.time,
                "filter": c.band,
                "magsys": "ab",
                "zp": 25.0,
                "ref_flux": flux(REFERENCE, 25),
            }
            | fluxes(c, 25, "flux", "fluxerr", less_reference=True)
        ),
        "obj_id",
    ),
    "rubin forced": Writer(
        rubin.FORCED_SOURCE,
        lambda c: (
            {"expMidptMJD": c.time, "band": c.band, "psfDiffFlux": -5.0, "psfFlux_flag": False}
            | fluxes(c, 31.4, "psfFlux", "psfFluxErr")
        ),
        "diaObjectId",
        bad=[{"psfFlux_flag": True}],
    ),
    "rubin dia": Writer(rubin.DIA_SOURCE, rubin_dia, "diaObjectId", bad=[{"pixelFlags_bad": True}]),
    "rubin dia, withdrawn": Writer(
        rubin.DIA_SOURCE,
        lambda c: rubin_dia(c) | {"timeWithdrawnMjdTai": np.nan},
        "diaObjectId",
        bad=[{"timeWithdrawnMjdTai": 61000.5}],
    ),
    "rubin dia, template": Writer(
        rubin.DIA_SOURCE, without(rubin_dia, "scienceFlux", "scienceFluxErr"), "objectId"
    ),
    "rubin dia, no total": Writer(
        rubin.DIA_SOURCE, without(rubin_dia, "scienceFlux", "templateFlux"), is_refused=True
    ),
    "rubin dp0": Writer(
        rubin.DIA_SOURCE,
        lambda c: (
            {"mjd": c.time, "filterName": c.band, "psFlux": 9.0, "psFluxErr": 1.0}
            | fluxes(c, 31.4, "totFlux", "totFluxErr")
        ),
        "diaObjectId",
    ),
    "rubin": Writer(
        rubin.UNNAMED_TABLE,
        lambda c: (
            {"midPointTai": c.time, "filterName": c.band} | fluxes(c, 31.4, "psFlux", "psFluxErr")
        ),
    ),
    "snana": Writer(snana.PRODUCT, snana_columns, "SNID", bad=[{"PHOTFLAG": 1024}]),
    "snana, templates": Writer(
        snana.PRODUCT,
        lambda c: (
            snana_columns(c)
            | fluxes(c, 27.5, "FLUXCAL", "FLUXCALERR", less_reference=True)
            | {"SIM_TEMPLATEMAG_g": REFERENCE, "SIM_TEMPLATEMAG_r": REFERENCE}
        ),
        "SNID",
    ),
    "plasticc": Writer(
        plasticc.PRODUCT,
        lambda c: (
            {"mjd": c.time, "passband": numbered(c, "ugrizy", 0), "detected": 0}
            | fluxes(c, 27.5, "flux", "flux_err")
        ),
        "object_id",
    ),
    "gaia long": Writer(
        gaia_epochs.LONG,
        gaia_long,
        "source_id",
        GAIA_BANDS,
        [{"rejected_by_photometry": True}, {"rejected_by_variability": True}],
    ),
    "gaia long, fluxes": Writer(
        gaia_epochs.LONG, without(gaia_long, "mag"), "source_id", GAIA_BANDS
    ),
    "gaia long, ratio": Writer(
        gaia_epochs.LONG,
        lambda c: (
            without(gaia_long, "flux_error")(c) | {"flux_over_error": 2.5 / np.log(10) / c.mag_err}
        ),
        "source_id",
        GAIA_BANDS,
    ),
    "gaia wide": Writer(
        gaia_epochs.WIDE,
        lambda c: side_by_side(c, gaia_wide, "source_id"),
        "source_id",
        GAIA_BANDS,
        [{f"variability_flag_{band}_reject": True for band in ("g", "bp", "rp")}],
    ),
    "gaia vizier": Writer(
        gaia_epochs.WIDE,
        lambda c: side_by_side(c, gaia_vizier, "Source"),
        "Source",
        GAIA_BANDS,
        [{f"{band}rVFlag": 1 for band in GAIA}],
    ),
    "gaia alerts": Writer(
        gaia_alerts.PRODUCT,
        lambda c: {"JD(TCB)": c.time + JD, "averagemag": c.mag},
        bands=("G",),
        options={"constant_error": ERROR},
    ),
    "atlas": Writer(
        atlas.PRODUCT, atlas_columns, bands=("c", "o"), bad=[{"err": 2}, {"uJy": 0.1}, {"m": 21.0}]
    ),
    "atlas, magnitudes": Writer(
        atlas.PRODUCT, without(atlas_columns, "uJy", "duJy"), bands=("c", "o"), bad=[{"m": -19.5}]
    ),
    "atlas, fluxes": Writer(atlas.PRODUCT, without(atlas_columns, "m", "dm"), bands=("c", "o")),
    "sky patrol 1": Writer(
        asassn.SKY_PATROL_1,
        lambda c: (
            {
                "HJD": c.time + JD,
                "Camera": "bc",
                "mag": c.mag,
                "mag_err": c.mag_err,
                "Filter": c.band,
            }
            | fluxes(c, 16.4, "flux", "flux_err")
        ),
        bands=("g", "V"),
        bad=[{"mag_err": 99.99}],
    ),
    "sky patrol 2": Writer(
        asassn.SKY_PATROL_2,
        lambda c: {
            "jd": c.time + JD,
            "mag": c.mag,
            "mag_err": c.mag_err,
            "quality": "G",
            "phot_filter": c.band,
        },
        "asas_sn_id",
        ("g", "V"),
        [{"quality": "B"}, {"quality": "U"}],
    ),
    "pan-starrs": Writer(
        panstarrs.PRODUCT,
        lambda c: (
            {"obsTime": c.time, "filterID": numbered(c, "grizy"), "psfQfPerfect": 0.99}
            | fluxes(c, 8.9, "psfFlux", "psfFluxErr")
        ),
        "objID",
        bad=[{"psfQfPerfect": 0.5}],
    ),
    "neowise": Writer(
        neowise.PRODUCT,
        lambda c: side_by_side(c, wise, "allwise_cntr"),
        "allwise_cntr",
        ("W1", "W2"),
        [{"qual_frame": 0}, {"qi_fact": 0.0}, {"saa_sep": -3.0}, {"cc_flags": "DH00"}],
    ),
    "aavso": Writer(
        aavso.PRODUCT,
        lambda c: {
            "JD": c.time + JD,
            "Magnitude": c.mag,
            "Uncertainty": c.mag_err,
            "Band": c.band,
            "val": "Z",
            "fainterThan": 0,
        },
        "starName",
        ("B", "V"),
        [{"val": "T"}, {"fainterThan": 1}],
    ),
    "tess": Writer(
        tess_kepler.TESS,
        mission(56999.5, 20.44),
        bands=NO_BAND,
        bad=[{"QUALITY": 128}],
        header={"TELESCOP": "TESS"},
    ),
    "kepler": Writer(
        tess_kepler.KEPLER, mission(54832.5, 25.1), bands=NO_BAND, header={"TELESCOP": "Kepler"}
    ),
    "tess or kepler": Writer(
        tess_kepler.EITHER, mission(0, 25), bands=NO_BAND, bad=[{"QUALITY": 4}]
    ),
    "catalina": Writer(
        catalina.PRODUCT,
        lambda c: {
            "MasterID": 1140046004742,
            "Mag": c.mag,
            "Magerr": c.mag_err,
            "RA": 10.5,
            "Dec": 20.5,
            "MJD": c.time,
        },
        bands=NO_BAND,
    ),
    "macho": Writer(
        macho_photometry.PRODUCT,
        lambda c: side_by_side(c, macho),
        bands=("r", "b"),
        bad=[{"rtype": 8, "btype": 8}],
    ),
    "stripe 82": Writer(sdss_stripe82.PRODUCT, stripe82, bands=tuple("ugriz"), has_header=False),
}


def assert_same(found, curves, *, has_ids):
    order = ["id"] * has_ids + ["band", "time"]
    found, curves = (table.sort_values(order) for table in (found, curves))
    assert found[order[:-1]].to_numpy().tolist() == curves[order[:-1]].to_numpy().tolist()
    assert found["id"].nunique() == curves["id"].nunique()
    np.testing.assert_allclose(as_mjd(found["time"].to_numpy()), curves["time"], rtol=1e-11)
    np.testing.assert_allclose(found[["mag", "mag_err"]], curves[["mag", "mag_err"]], rtol=1e-6)
