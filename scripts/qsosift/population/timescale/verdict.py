"""The verdict on a falling branch, its reasons, and what the sample could have shown."""

import math
from collections.abc import Mapping
from typing import Any

from scipy.special import ndtr, ndtri

from qsosift.population.timescale.noise_budget import CONTROLS, TWO_BANDS, WITHIN_NIGHTS, Share
from qsosift.settings.noise import NoiseSettings

NOISE, INTRINSIC, CANNOT_TELL = "noise", "intrinsic", "cannot tell"
_MEASUREMENTS = {
    WITHIN_NIGHTS: "the scatter within nights",
    CONTROLS: "control sources of the same magnitude",
    TWO_BANDS: "the covariance of two bands",
}
_ANY_MEASUREMENT = (
    "repeated exposures within nights, control sources of the same magnitudes, or a second band"
)


def strictest_measurement(shares: Mapping[str, Share]) -> str | None:
    """Variability must pass every measurement of the noise, so the strictest decides."""
    known = [name for name, share in shares.items() if math.isfinite(share.value)]
    return min(known, key=lambda name: shares[name].high, default=None)


def decide(shares: Mapping[str, Share], settings: NoiseSettings) -> dict[str, Any]:
    """`verdict`, `reasons`, and for "cannot tell" `would_settle_it`."""
    threshold, name = settings.branch.threshold, strictest_measurement(shares)
    if not shares:
        return cannot_tell("Nothing in this sample measures the noise.", _ANY_MEASUREMENT)
    if name is None:
        return cannot_tell("The quasars show no significant falling branch.", "more quasars")
    found = "; ".join(
        f"{share.value:.0%} ({share.low:.0%} to {share.high:.0%}) by {_MEASUREMENTS[key]}"
        for key, share in shares.items()
        if math.isfinite(share.value)
    )
    account = f"Measured noise leaves this share of the falling branch unexplained: {found}."
    if shares[name].high < threshold:
        return {"verdict": NOISE, "reasons": f"{account} That is below {threshold:.0%}."}
    separating = shares.keys() - {WITHIN_NIGHTS}
    if not separating and shares[name].value > threshold:
        return cannot_tell(
            f"{account} The rest changes from night to night, and may be errors or variability.",
            "control sources of the same magnitudes, or a second band on the same nights",
        )
    if separating and all(share.low > threshold for share in shares.values()):
        caveat = (
            ""
            if CONTROLS in shares
            else " Only controls could rule out errors common to the bands."
        )
        return {
            "verdict": INTRINSIC,
            "reasons": f"{account} That is above {threshold:.0%}.{caveat}",
        }
    return cannot_tell(f"{account} That may lie on either side of {threshold:.0%}.", "more objects")


def cannot_tell(reason: str, remedy: str) -> dict[str, Any]:
    reasons = f"{reason} What would settle it: {remedy}."
    return {"verdict": CANNOT_TELL, "reasons": reasons, "would_settle_it": remedy}


def sensitivity(share: Share, published: float, settings: NoiseSettings) -> dict[str, float]:
    """What the test would make of this sample's noise plus intrinsic variability.

    `published` (mag^2) is what the process that gives the paper's curve adds between nights.
    """
    threshold, noise = settings.branch.threshold, max(share.branch - share.unexplained, 0.0)
    # In mag^2. A stronger branch scatters more, in proportion at most.
    margin, error = (share.value - share.low) * share.branch, share.error * share.branch
    growth = max((noise + published) / share.branch, 1.0)
    lead = (1 - threshold) * published - threshold * noise
    needed = margin + ndtri(settings.min_power) * error
    return {
        "published_rms": math.sqrt(max(published, 0.0)),
        "published_share": published / (published + noise),
        "power": float(ndtr((lead - growth * margin) / (growth * error))),
        "weakest_rms": math.sqrt((threshold * noise + needed / (1 - threshold)) / (1 - threshold)),
    }
