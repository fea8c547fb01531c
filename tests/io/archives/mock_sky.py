"""A small seeded sky for the mock archives, with the awkward cases that real ones have."""

from dataclasses import dataclass, field
from functools import cache

import numpy as np

from qsosift.seeds import generator

ARCSEC = 1 / 3600
SOUTHERN_LIMIT = -75  # Catalina covers nothing below this declination.


@dataclass
class Body:
    """Something in the sky. `curves` maps (archive, source id, band) to time, mag and mag_err."""

    name: str
    ra: float
    dec: float
    mag: float
    behaviour: str  # "quasar", "pulsating", "eclipsing" or "constant"
    label: str = ""  # Its type in the catalogue that lists it.
    redshift: float = np.nan
    curves: dict = field(default_factory=dict)
    astrometry: tuple | None = None  # In place of what `Sky.gaia` would draw; () if not in Gaia.

    def offset(self, ra, dec):
        """The distance from a nearby position, in arcseconds."""
        east = ((self.ra - ra + 180) % 360 - 180) * np.cos(np.radians(dec))
        return np.hypot(east, self.dec - dec) / ARCSEC

    def curve(self, archive, band):
        """The first curve in the archive and band, which is the one that retrieval should pick."""
        return next(c for (a, _, b), c in self.curves.items() if (a, b) == (archive, band))

    def observe(self, archive, source, bands, epochs, first_day, error, zero_point=0.0):
        rng = generator(0, self.name, archive, source)
        nights = rng.integers(0, 7, epochs // 2 + 1) * 365 + rng.integers(0, 200, epochs // 2 + 1)
        visits = np.repeat(nights, 2)[:epochs] + rng.uniform(0.2, 0.4, epochs)
        time = np.sort(first_day + visits).round(5)
        signal = self.mag + zero_point + _variation(self.behaviour, time, rng)
        mag_err = (error * 10 ** (0.15 * (self.mag - 18)) * rng.uniform(0.8, 1.2, epochs)).round(3)
        for number, band in enumerate(bands):
            mag = signal + 0.2 * number + rng.normal(0, mag_err)
            self.curves[archive, source, band] = (time, mag.round(3), mag_err)


def _variation(behaviour, time, rng):
    phase = time / rng.uniform(0.4, 0.7) % 1
    if behaviour == "pulsating":
        return 0.7 * (phase - 0.5)
    if behaviour == "eclipsing":
        return 0.25 * np.cos(4 * np.pi * phase)
    if behaviour == "constant":
        return np.zeros(len(time))
    memory = np.exp(-np.diff(time, prepend=-np.inf) / rng.uniform(100, 500))
    walk = [0.0]
    for kept in memory:
        walk.append(kept * walk[-1] + np.sqrt(1 - kept**2) * rng.normal(0, 0.22))
    return np.array(walk[1:])


class Sky:
    """40 usable quasars, 28 RR Lyrae, 12 other stars and 30 field sources for CRTS and ZTF; 40
    quasars and 20 RR Lyrae in Stripe 82; 12 usable quasars for MACHO.
    """

    def __init__(self):
        self._rng = generator(0, "mock sky")
        self._serial = 0
        self.quasars = [self._body("quasar", f"QSO {n:03d}", "QRX"[: n % 3 + 1]) for n in range(40)]
        self.rr_lyrae = [self._body("pulsating", label=str(4 + n % 2)) for n in range(28)]
        self.other_stars = [self._body("eclipsing", label=str(1 + n % 3)) for n in range(12)]
        behaviours = ["constant"] * 4 + ["quasar", "eclipsing"]
        self.field_sources = [
            self._neighbour(quasar, 30, behaviours[n % 6])
            for n, quasar in enumerate(self.quasars[:30])
        ]
        self._add_awkward_cases()
        self._add_stripe82()
        self._add_magellanic_quasars()
        self.milliquas = [*self.quasars, *self.rejected.values(), *self.never_tried]
        self.bodies = [*self.milliquas, *self.rr_lyrae, *self.other_stars, *self.field_sources]
        self.bodies += [*self.neighbours, *self.stripe82_quasars, *self.stripe82_stars]
        self.bodies += self.magellanic

    def cone(self, ra, dec, radius):
        """The bodies within `radius` arcseconds, nearest first."""
        near = [body for body in self.bodies if abs(body.dec - dec) <= radius * ARCSEC]
        inside = [body for body in near if body.offset(ra, dec) <= radius]
        return sorted(inside, key=lambda body: body.offset(ra, dec))

    def wise(self, body):
        """W1, W2, W3 and the error of W3, which is NaN for a limit; None if WISE missed it."""
        rng = generator(0, body.name, "wise")
        if rng.random() < 0.1:
            return None
        colours = (1.1, 3.0) if body.behaviour == "quasar" else (0.0, 1.0)
        w1 = body.mag - 3
        w2 = w1 - rng.normal(colours[0], 0.1)
        w3 = w2 - rng.normal(colours[1], 0.2)
        return round(w1, 3), round(w2, 3), round(w3, 3), 0.1 if rng.random() < 0.8 else np.nan

    def gaia(self, body):
        """Parallax, pmra and pmdec, each followed by its error; empty if Gaia missed the body."""
        if body.astrometry is not None:
            return body.astrometry
        rng = generator(0, body.name, "gaia")
        if rng.random() < 0.1:
            return ()
        true = (0, 0, 0) if body.behaviour == "quasar" else (0.5, *rng.normal(0, 8, 2))
        return tuple(x for value in true for x in (round(rng.normal(value, 0.2), 3), 0.2))

    def add(self, name, ra, dec, behaviour="constant", label="", epochs=None):
        """Another body, with CRTS and ZTF curves; in Milliquas if it has a label.

        Only for a `Sky()` of one's own, since `mock_sky()` is shared.
        """
        body = self._body(behaviour, name, label, ra=ra, dec=dec, epochs=epochs)
        body.ra, body.dec = ra, dec
        self.bodies.append(body)
        if label:
            self.milliquas.append(body)
        return body

    def _add_awkward_cases(self):
        self.rejected = {
            "outside_survey": self._body("quasar", "QSO south", "Q", dec=-85.0, epochs=0),
            "no_match": self._body("quasar", "QSO unseen", "Q", epochs=0),
            "too_few_epochs": self._body("quasar", "QSO sparse", "Q", epochs=25),
        }
        # The first lies in a field without other sources, and must not become its control.
        self.never_tried = [self._neighbour(self.quasars[30], 30, "quasar", "candidate", "qR")]
        self.never_tried += [self._body("quasar", name, label) for name, label in _NOT_QUASARS]
        self.never_tried[-2].mag, self.never_tried[-1].mag = 21.5, 0.0
        self.neighbours = [self._neighbour(self.quasars[31], 6, "constant")]
        # A longer curve from another telescope, and a shorter one from an overlapping field.
        self.quasars[0].observe("crts", "2100000999001", "V", 200, 53500, 0.05, zero_point=0.3)
        self.quasars[0].observe("crts", "1100000999002", "V", 45, 53500, 0.07, zero_point=0.1)
        self.quasars[0].observe("ztf", "999000000000001", "rg", 45, 58200, 0.03, zero_point=0.1)

    def _add_stripe82(self):
        def body(number, behaviour, label):
            ra, dec = self._rng.uniform(-50, 55) % 360, self._rng.uniform(-1.2, 1.2)
            body = self._body(behaviour, str(number), label, ra=ra, dec=dec, epochs=0)
            body.observe("stripe82", body.name, "rugiz", self._rng.integers(60, 121), 51100, 0.015)
            return body

        self.stripe82_quasars = [body(100 + n, "quasar", "") for n in range(40)]
        self.stripe82_stars = [body(5000 + n, "pulsating", ("ab", "c")[n % 2]) for n in range(20)]

    def _add_magellanic_quasars(self):
        self.magellanic = [
            self._body("quasar", ra=75.0 + n, dec=self._rng.uniform(-71, -67), epochs=0)
            for n in range(13)
        ]
        for n, body in enumerate(self.magellanic[:12]):
            body.observe("macho", f"{n + 1}.{4000 + n}.{n + 7}", "br", 150, 48900, 0.04, -24)
        self.magellanic[0].observe("macho", "77.4000.9", "br", 50, 48900, 0.04, -23.8)

    def _neighbour(self, quasar, arcsec, behaviour, name="", label=""):
        return self._body(behaviour, name, label, ra=quasar.ra, dec=quasar.dec + arcsec * ARCSEC)

    def _body(self, behaviour, name="", label="", *, ra=None, dec=None, epochs=None):
        rng = self._rng
        ra = round(rng.uniform(120, 240) if ra is None else ra, 5)
        dec = round(rng.uniform(-20, 60) if dec is None else dec, 5)
        name = name or f"J{ra:09.5f}{dec:+09.5f}"
        body = Body(name, ra, dec, round(rng.uniform(17.3, 19.2), 2), behaviour, label)
        if behaviour == "quasar":
            body.redshift = round(rng.uniform(0.4, 2.6), 3)
        epochs = rng.integers(60, 121) if epochs is None else epochs
        self._serial += 1
        if epochs:
            body.observe("crts", f"1100000{self._serial:06d}", "V", epochs, 53500, 0.07)
            body.observe("ztf", f"700{self._serial:012d}", "rg", epochs, 58200, 0.03)
        return body


_NOT_QUASARS = [("AGN", "AX"), ("BL Lac", "B"), ("QSO faint", "Q"), ("QSO no magnitude", "Q")]


@cache
def mock_sky():
    return Sky()
