"""What each archive would answer about the mock sky.

A service takes the sky and a request's parameters, and returns the body of the reply. `limit`
cuts a table at that many rows, in the way that the service is documented to.
"""

import csv
import gzip
import io
import math
import re
from dataclasses import replace
from functools import cache
from html import escape

from tests.io.archives.mock_sky import ARCSEC, SOUTHERN_LIMIT
from tests.io.surveys.containers import tarball

# As recorded: results follow a first </html>, and the text is not UTF-8.
_CRTS_PAGE = "<html><title>Cone Search</title>Please wait \xb0</html>\n<h2>Query Results</h2>{}"


def csv_table(header, rows):
    return "".join(",".join(map(str, row)) + "\n" for row in [header.split(","), *rows]).encode()


def crts_cone(parameters):
    """The position and the radius in arcseconds; likewise for the other cone functions."""
    return *map(float, parameters["RADec"].split()), float(parameters["Rad"]) * 60


def crts_rows(sky, ra, dec, radius):
    rows = [
        (source, mag, mag_err, f"{body.ra:9.5f}", f"{body.dec:9.5f}", time, 0)
        for body, source, _, time, mag, mag_err in _detections(sky.cone(ra, dec, radius), "crts")
    ]
    return rows[1::2] + rows[::2]  # Catalina's rows are not in time order.


def crts_page(sky, parameters, limit=None):
    ra, dec, radius = crts_cone(parameters)
    count = len(crts_rows(sky, ra, dec, radius))
    if dec < SOUTHERN_LIMIT:
        text = "<font color=red> This area is not covered by CSS data.</font>"
    elif not count:
        text = "Sorry, no objects were found."
    else:
        # The real page names its own host. This one names port 0, where nothing can listen.
        name = f"{ra} {dec} {radius}".encode().hex()
        link = f"http://127.0.0.1:0/DataRelease/upload/result_web_file{name}.csv"
        text = f"There were {count} lines. (<a href={link}>download</a>)"
    return _CRTS_PAGE.format(text).encode("latin-1")


def crts_file(sky, parameters, limit=None):
    name = re.search(r"result_web_file(\w+)", parameters["path"])[1]
    rows = crts_rows(sky, *map(float, bytes.fromhex(name).split()))
    return csv_table("MasterID,Mag,Magerr,RA,Dec,MJD,Blend", rows[:limit])


def ztf_cone(parameters):
    ra, dec, radius = map(float, parameters["POS"].removeprefix("CIRCLE").split())
    return ra, dec, radius * 3600


def ztf(sky, parameters, limit=None):
    bands, mask = parameters.get("BANDNAME", "gri"), int(parameters.get("BAD_CATFLAGS_MASK", 0))
    rows = []
    for body, oid, band, time, mag, err in _detections(sky.cone(*ztf_cone(parameters)), "ztf"):
        if band in bands:
            rows.append(
                (oid, 1, time + 2400000.5, time, mag, err, 0, f"z{band}", body.ra, body.dec)
            )
    if rows and not mask & 32768:
        rows.append((*rows[0][:4], 25.0, 0.1, 32768, *rows[0][7:]))  # Taken through cloud.
    return csv_table("oid,expid,hjd,mjd,mag,magerr,catflags,filtercode,ra,dec", rows[:limit])


def macho_cone(parameters):
    """None for a query of the photometry, which names a star and not a position."""
    box = re.findall(r"BETWEEN (\S+) AND (\S+)", parameters["QUERY"])
    if not box:
        return None
    (west, east), (south, north) = ([math.degrees(float(edge)) for edge in pair] for pair in box)
    return (west + east) / 2, (south + north) / 2, (north - south) / 2 * 3600


def macho_measurements(bodies):
    """star_view joined with photometry_view. Each star ends on a sentinel and a bad type."""
    for body in bodies:
        for source in dict.fromkeys(source for _, source, _ in body.curves):
            star = dict(zip(("field", "tile", "seqn"), source.split("."), strict=True))
            star |= {"rarad": math.radians(body.ra), "decrad": math.radians(body.dec)}
            blue, red = (body.curves["macho", source, band] for band in "br")
            rows = [(*row, 1) for row in zip(*blue, *red[1:], strict=True)]
            rows += [(51500.5, -99, 999, -99, 999, 1), (51501.5, -5, 0.1, -5, 0.1, 9)]
            for *values, kind in rows:
                row = dict(zip(("dateobs", "bmag", "berr", "rmag", "rerr"), values, strict=True))
                yield star | row | {"btype": kind, "rtype": kind}


def macho(sky, parameters, limit=None):
    adql = parameters["QUERY"]
    columns = re.match(r"SELECT (.+) FROM", adql)[1].split(", ")
    if cone := macho_cone(parameters):
        found = macho_measurements(sky.cone(*cone))
    else:
        key = re.search(r"fieldid = (\d+) AND tileid = (\d+) AND seqn = (\d+)", adql).groups()
        bodies = [body for body in sky.magellanic if ("macho", ".".join(key), "b") in body.curves]
        found = (m for m in macho_measurements(bodies) if (m["field"], m["tile"], m["seqn"]) == key)
    rows = list(dict.fromkeys(tuple(row[name] for name in columns) for row in found))
    return csv_table(",".join(columns), rows[: limit or int(parameters["MAXREC"])])


def vizier(sky, parameters, limit=None):
    def rows(bodies, cells):
        return [(body.ra, body.dec, *cells(body)) for body in bodies]

    position = {"_RAJ2000": "double", "_DEJ2000": "double"}
    catalogues = {
        "VII/294/catalog": [
            (
                position | {"Name": "char", "Type": "char", "Rmag": "float", "z": "float"},
                rows(sky.milliquas, lambda body: (body.name, body.label, body.mag, body.redshift)),
            )
        ],
        # Two stars are in both of Drake's lists.
        "J/ApJ/763/32/table1": [(position, rows(sky.rr_lyrae[:16], lambda _: ()))],
        "J/ApJS/213/9/table3": [
            (
                position | {"Cl": "short"},
                rows(sky.rr_lyrae[14:] + sky.other_stars, lambda body: (body.label,)),
            )
        ],
        "J/ApJ/775/92": [
            (position | {"Field": "char"}, [(80.0, -69.0, "LMC1")]),
            (position | {"z": "float"}, rows(sky.magellanic, lambda body: (body.redshift,))),
        ],
    }
    if parameters["-out.max"] != "unlimited":
        limit = int(parameters["-out.max"])
    return votable(catalogues.get(parameters["-source"], []), limit)


def xmatch(sky, parameters, limit=None):
    table = parameters.get("cat2", "vizier:II/328/allwise").removeprefix("vizier:")
    fields, listed = XMATCH_TABLES[table]
    radius, pairs = float(parameters["distMaxArcsec"]), []
    uploaded = list(csv.DictReader(io.StringIO(parameters["cat1"])))
    for row in uploaded:
        ra, dec = float(row[parameters["colRA1"]]), float(row[parameters["colDec1"]])
        for body in sky.cone(ra, dec, radius + 10):
            for entry in listed(sky, body):
                distance = replace(body, ra=entry[0], dec=entry[1]).offset(ra, dec)
                if distance <= radius:
                    pairs.append((distance, *row.values(), *entry))
    fields = dict.fromkeys(["angDist", *uploaded[0]], "double") | fields
    return votable([(fields, pairs)], limit or int(parameters["MAXREC"]))


def _allwise(sky, body):
    if magnitudes := sky.wise(body):
        # An unrelated source comes first, though it is farther away.
        yield body.ra, body.dec + 2.7 * ARCSEC, 9.0, 9.0, 9.0, 0.1, 0.1, 0.1
        yield body.ra, body.dec, *magnitudes, 0.03, 0.04


def _gaia(sky, body):
    """A body's own position is that of 2000, and Gaia's that of 2016."""
    if astrometry := sky.gaia(body):
        east, north = (0 if math.isnan(pm) else pm * 0.016 * ARCSEC for pm in astrometry[2::2])
        ra = (body.ra + east / math.cos(math.radians(body.dec))) % 360
        yield ra, body.dec + north, *astrometry


def _milliquas(sky, body):
    if any(body is entry for entry in sky.milliquas):
        yield body.ra, body.dec, body.name, body.label


_J2000 = {"RAJ2000": "double", "DEJ2000": "double"}
_WISE = ["W1mag", "W2mag", "W3mag", "e_W3mag", "e_W1mag", "e_W2mag"]
_GAIA = ["RAdeg", "DEdeg", "Plx", "e_Plx", "pmRA", "e_pmRA", "pmDE", "e_pmDE"]
# Each table's fields, and its entries for a body.
XMATCH_TABLES = {
    "II/328/allwise": (_J2000 | dict.fromkeys(_WISE, "float"), _allwise),
    "I/355/gaiadr3": (dict.fromkeys(_GAIA, "double"), _gaia),
    "VII/294/catalog": (_J2000 | {"Name": "char", "Type": "char"}, _milliquas),
}


def votable(tables, limit=None):
    parts = ['<?xml version="1.0" encoding="UTF-8"?>\n<VOTABLE version="1.3"><RESOURCE>']
    for fields, rows in tables:
        parts.append("<TABLE>")
        for name, kind in fields.items():
            size = ' arraysize="*"' if kind == "char" else ""
            parts.append(f'<FIELD name="{name}" datatype="{kind}"{size}/>')
        parts.append("<DATA><TABLEDATA>")
        for row in rows[:limit]:
            cells = ("" if cell != cell else escape(str(cell)) for cell in row)
            parts.append("<TR>" + "".join(f"<TD>{cell}</TD>" for cell in cells) + "</TR>")
        parts.append("</TABLEDATA></DATA></TABLE>")
        if limit is not None and len(rows) > limit:
            parts.append('<INFO name="QUERY_STATUS" value="OVERFLOW"/>')
    return "\n".join([*parts, "</RESOURCE></VOTABLE>"]).encode()


def stripe82(sky, parameters, limit=None):
    return stripe82_files(sky)[parameters["path"].rpartition("/")[2]]


@cache
def stripe82_files(sky):
    def lines(rows):
        return "".join(" ".join(map(str, row)) + "\n" for row in rows).encode()

    def listing(rows):
        return gzip.compress(b"# A header line\n" + lines(rows), mtime=0)

    def epochs(body):
        columns = [column for band in "ugriz" for column in body.curve("stripe82", band)]
        return zip(*columns, strict=True)

    quasars, stars = sky.stripe82_quasars, sky.stripe82_stars
    quasar_files = {
        f"QSO_S82/{q.name}": lines((*e, q.ra, q.dec) for e in epochs(q)) for q in quasars
    }
    star_files = {
        f"table1/{s.name}.dat": lines((s.ra, s.dec, *e) for e in epochs(s)) for s in stars
    }
    return {
        "DB_QSO_S82.dat.gz": listing(
            (q.name, q.ra, q.dec, -1, round(q.mag - 42 - q.redshift, 3), 0, q.redshift, *[0] * 8)
            for q in quasars
        ),
        "QSO_S82.tar.gz": tarball(quasar_files),
        "table1.tar.gz": tarball(star_files | {"table1/0README": b"About these files\n"}),
        "table2.dat.gz": listing((s.name, s.label, 0.55) for s in stars),
        "table3.dat.gz": listing((s.name, s.ra, s.dec, 0.1) for s in stars),
    }


def _detections(bodies, archive):
    for body in bodies:
        for (owner, source, band), curve in body.curves.items():
            if owner == archive:
                yield from ((body, source, band, *row) for row in zip(*curve, strict=True))
