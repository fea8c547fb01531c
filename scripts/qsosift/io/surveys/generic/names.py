"""What light-curve columns are called, as column keys, best name first."""

import math
import re
from collections.abc import Sequence

from qsosift.curves.bands import parse_band, wavelength

ID = (
    *("id", "objectid", "objid", "oid", "sourceid", "diaobjectid", "starid", "targetid", "dbid"),
    *("numericalid", "objectname", "sourcename", "starname", "targetname", "identifier"),
    *("name", "object", "obj", "target", "star", "source"),
)
TIME = (
    *("mjd", "hmjd", "mhjd", "bmjd", "hjd", "bjd", "jd", "time", "t", "mjdobs", "obsmjd", "obsjd"),
    *("midpointmjdtai", "juliandate", "obstime", "dateobs", "obsdate", "datetime", "timestamp"),
    *("date", "epoch", "day", "days"),
)
DATE = ("date", "dateobs", "obsdate", "utdate")
TIME_OF_DAY = ("time", "timeobs", "obstime", "ut", "utc", "uttime")
MAG = ("mag", "magnitude", "magpsf", "psfmag", "magauto", "mags", "magnitudes", "m")
FLUX = ("flux", "psfflux", "pdcsapflux", "sapflux", "fluxcal")
MAG_ERROR = ("magerr", "magerror", "merr", "dm", "sigmapsf")
FLUX_ERROR = ("fluxerr", "fluxerror", "ferr")
ERROR = ("err", "error", "errors", "errs", "sigma", "sig", "unc", "uncertainty", "e")
BAND = (
    *("band", "filter", "filtercode", "passband", "bandpass", "filtername", "bandname"),
    *("filterid", "fid", "filt", "flt", "photfilter"),
)
BANDS = (*"ugrizybvjhkco", "ks", "bp", "rp", "rc", "ic", "w1", "w2", "w3", "w4")

INSTRUMENT = ("instrument", "instrumentname", "survey", "surveyname", "surveyid")
TELESCOPE = ("telescope", "facility", "observatory")
CAMERA = ("camera", "cam", "cameraid", "cameraname", "telescopeid", "telescopename", "instrumentid")
FIELD = ("field", "fieldid", "fieldname", "fieldnum", "oid", "ztfoid", "masterid", "masterframe")
ZTF_QUADRANT = ("ccd", "ccdid", "qid", "quadrant", "rcid", "rcidin")

CATALINA_SOURCE = ("masterid", "masterframe")
CATALINA_QUERY = "inputid"
# Of catalogues too. Both are in one order, so that a table with two positions gives a pair.
RA = (
    *("ra", "raj2000", "radeg", "coordra", "objra", "raicrs", "ra2000", "rightascension"),
    *("ramean", "meanra", "raobj", "alphaj2000"),
)
DEC = (
    *("dec", "decl", "dej2000", "decj2000", "decdeg", "dedeg", "coorddec", "objdec", "deicrs"),
    *("decicrs", "dec2000", "declination", "de", "decmean", "meandec", "decobj", "deltaj2000"),
)
MACHO_ID = (("fieldid", "field"), ("tileid", "tile"), ("seqn", "seq"))

# Parts of keys, by which to judge the columns that are not used.
QUALITY = re.compile(r"flag|qual|grade|reject|mask|status|^(is)?(bad|good|valid|outlier)|^q$")
LIKE_BAND = re.compile(r"band(?!width)|filt(?!ered)|wavelength|^(lc|c|fp|i)?fid\d*$")
_BAND_WORD = re.compile(r"(?<![a-z])(c?fid|flt|pb|fil)(?![a-z])", re.IGNORECASE)
LIKE_ZERO_POINT = re.compile(r"(zp|zerop|magzero|mag0$)(?!.*(sys|err|unc|rms|sig|hot))")
SURELY_ID = re.compile(r"(obj|object|source|src|target|star|qso|agn)(id|name|n[or]|num)|cntr")
LIKE_ID = re.compile(
    r"((?<!hum)(?<!gr)id|name|obj|object|source|src|star|target|quasar|qso|agn)$"
    r"|desig|ident|^index|^(t|k|ep)ic$|healpix"
)
# These say how an exposure was taken, and so vary within one object's curve.
OF_EXPOSURE = re.compile(
    r"^(obs|tel|cam|inst|det|site|surv|facil|mission|prog|proj|user|group|orig|ref|bib|comp|check)"
    r"|ccd|chip|amp|quad|field|exp|image|img|frame|file|visit|night|season|sector|quarter|campaign"
    r"|run|scan|date|time|note|comment|remark|weather|sys|type|mode|method|aper|^([qpn]|rc|rf)id$"
    r"|^(prop|pi(name|id)?$|pipe|plate|point|fib|tile|data|reduc|calib|author|year|month|part|batch)"
    r"|^(catalog|archive|release|shard|bucket|chunk|split)"
)
# These follow the brightness or the night, even where they are whole numbers.
MEASURED = re.compile(
    r"snr|^sn$|count|flux|adu|mag|err|npix|chi(2|sq|n?$)|phase|peak|sky|bkg|backg|fwhm|seeing|airm"
    r"|isdiffpos|isnegative|detected"
)

# A date with its offset or scale: HJD-2450000, BJD_TDB.
_QUALIFIED_TIME = re.compile(r"([mhb]?jd|time)(\d+|utc|tdb|tt|tai|mid|days?|mjd)")
# ALeRCE's lists of detections, and Fink's of an alert's history.
_OF_BROKERS = re.compile(r"(lc|c)(m?jd|fid|magpsf|sigmapsf)")
_BAND_MAG_FORMS = ("{}mag", "mag{}", "psfmag{}", "{}psfmag", "{}mpro", "{}")
_ERROR_FORMS = (
    *("{}err", "{}error", "e{}", "err{}", "error{}", "{}sigma", "sigma{}", "{}sig", "sig{}"),
    *("{}unc", "{}uncertainty", "d{}"),
)
_BAND_ERROR_FORMS = ("magerr{}", "psfmagerr{}", "{}sigmpro")
_BAND_OF_MAG = {form.format(band): band for form in _BAND_MAG_FORMS for band in BANDS}


def time_names(keys: Sequence[str], band: str = "") -> list[str]:
    own = [name for time in TIME[:9] for name in (time + band, band + time)] if band else []
    return [*own, *TIME[:9], *filter(_QUALIFIED_TIME.fullmatch, keys), *TIME[9:]]


def error_names(key: str) -> list[str]:
    """Names for the errors of the column with this key: "rmag" has "ermag", "rerr" and more."""
    band = _BAND_OF_MAG.get(key)
    names = [form.format(key) for form in _ERROR_FORMS]
    if band:
        names += [form.format(band) for form in (*_ERROR_FORMS, *_BAND_ERROR_FORMS)]
    return names


def band_of(key: str) -> str | None:
    """The band, if this is the key of a one-band magnitude column such as "rmag" or "v"."""
    return _BAND_OF_MAG.get(key)


def plain_band(name: str) -> str:
    """A band's name without its survey's prefix: "zr" and "ZTF_r" both give "r"."""
    return parse_band(name).filter


def is_band(name: str) -> bool:
    return "_" not in plain_band(name) and may_be_band(name)


def may_be_band(name: str) -> bool:
    """Also after a prefix that is no known instrument: "LT_g" is a band, but "star_b" is not."""
    return not math.isnan(wavelength(name))


def is_like_band(name: str, key: str) -> bool:
    """Whether a column is called like a band, under any prefix or suffix."""
    return bool(LIKE_BAND.search(key) or _BAND_WORD.search(name))


_KNOWN = frozenset(
    (*ID, *TIME, *MAG, *FLUX, *MAG_ERROR, *FLUX_ERROR, *ERROR, *BAND, *CATALINA_SOURCE)
).union(*(error_names(band + "mag") for band in BANDS), _BAND_OF_MAG) - set(BANDS)


def is_known(key: str) -> bool:
    """Whether a text row with this key may be the header. Bare bands also occur as values."""
    return key in _KNOWN or bool(_QUALIFIED_TIME.fullmatch(key) or _OF_BROKERS.fullmatch(key))
