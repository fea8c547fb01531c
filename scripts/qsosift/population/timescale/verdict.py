"""The verdict on a falling branch, its reasons, and the test's power."""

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
    """The measurement whose share has the lowest upper limit, among those that have a share."""
    known = [name for name, share in shares.items() if share.is_known]
    return min(known, key=lambda name: shares[name].high, default=None)


def decide(shares: Mapping[str, Share], settings: NoiseSettings) -> dict[str, Any]:
    """`verdict`, `reasons`, and for "cannot tell" `would_settle_it`.

    One measurement is enough for "noise", while "intrinsic" needs all of them.
    """
    threshold, strictest = settings.branch.threshold, strictest_measurement(shares)
    if not shares:
        return cannot_tell("Nothing in this sample measures the noise.", _ANY_MEASUREMENT)
    if strictest is None:
        return cannot_tell("The quasars show no significant falling branch.", "more quasars")
    known = {name: share for name, share in shares.items() if share.is_known}
    found = "; ".join(
        f"{share.value:.0%} ({share.low:.0%} to {share.high:.0%}) by {_MEASUREMENTS[name]}"
        for name, share in known.items()
    )
    account = f"Measured noise leaves this share of the falling branch unexplained: {found}."
    if known[strictest].high < threshold:
        return {"verdict": NOISE, "reasons": f"{account} That is below {threshold:.0%}."}
    # The scatter within nights cannot tell errors that a night shares from variability.
    if shares.keys() == {WITHIN_NIGHTS} and known[strictest].value > threshold:
        return cannot_tell(
            f"{account} The rest changes from night to night, and may be errors or variability.",
            "control sources of the same magnitudes, or a second band on the same nights",
        )
    is_above = all(share.low > threshold for share in known.values())
    account += f" That {'is above' if is_above else 'may lie on either side of'} {threshold:.0%}."
    if unknown := [name for name in shares if name not in known]:
        lacking = " ".join(
            f"There is no share by {_MEASUREMENTS[name]}: the {shares[name].quasars:,} quasars "
            "of that measurement show no significant falling branch."
            for name in unknown
        )
        return cannot_tell(f"{account} {lacking}", "more objects")
    if not is_above:
        return cannot_tell(account, "more objects")
    if CONTROLS not in shares:
        account += " Only controls could rule out errors common to the bands."
    return {"verdict": INTRINSIC, "reasons": account}


def cannot_tell(reason: str, remedy: str) -> dict[str, Any]:
    reasons = f"{reason} What would settle it: {remedy}."
    return {"verdict": CANNOT_TELL, "reasons": reasons, "would_settle_it": remedy}


def sensitivity(share: Share, published: float, settings: NoiseSettings) -> dict[str, float]:
    """The test's power, and the weakest variability that it detects, at this sample's noise.

    `published` (mag^2) is the night-to-night variance of the process behind the paper's curve.
    """
    threshold, noise = settings.branch.threshold, max(share.branch - share.unexplained, 0.0)
    # In mag^2. The error is taken to grow in proportion to the branch, which is an upper limit.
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
