"""The content of timescale.json."""

from typing import Any

from qsosift.graham2014.report.results import Survey
from qsosift.graham2014.timescales.measurement import luminosity_relation
from qsosift.graham2014.workflow.places import data_label

_CAUTION = (
    "These keys are a secondary diagnostic, and no part of the verdict. It fits each quasar's "
    "errors, and so takes fast intrinsic variability for noise."
)


def timescale_summary(survey: Survey) -> dict[str, Any]:
    measured, test = survey["timescales"], survey["branch"]
    diagnostic = {key: value for key, value in survey["noise"].items() if key not in test}
    return {
        "verdict": test["verdict"],
        "reasons": test["reasons"],
        "data": data_label(survey.simulated),
        "quasars_with_redshift": measured["rest_frame"]["objects"],
        "turning_point": measured["rest_frame"]["minimum"],
        "peak": measured["rest_frame"]["maximum"],
        "observed_frame_turning_point": measured["observed_frame"]["minimum"],
        "car1_mock_turning_point": measured["car1_mocks"]["minimum"],
        "luminosity_bins": [
            {key: entry[key] for key in ("edges", "abs_mag", "objects")}
            | {"turning_point": entry["minimum"]}
            for entry in measured["luminosity_bins"]
        ],
        "luminosity_relation": luminosity_relation(measured["luminosity_bins"]),
        "car1_mock_luminosity_relation": luminosity_relation(measured["mock_luminosity_bins"]),
        "subclass_turning_points": {
            name: {
                curve: part[curve]["minimum"] | {"objects": part[curve]["objects"]}
                for curve in part
            }
            for name, part in measured["subclasses"].items()
        },
        **test,
        "diagnostic": {"note": _CAUTION, "keys": list(diagnostic)},
        **diagnostic,
    }
