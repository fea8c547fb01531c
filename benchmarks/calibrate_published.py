"""How closely noiseless mocks of the process behind the test's power follow the paper's quasar law.

The samplings are those of real CRTS quasars where QSOSIFT_REAL_DATA is set, and else simulated.
"""

from benchmarks.timescale_scenarios import CONFIG, Scenario, crts_samplings
from qsosift.measure.wavelet_laws import law_curve, log_points
from qsosift.measure.wavelet_table import wavelet_table


def main() -> None:
    samplings, origin = crts_samplings()
    scenario = Scenario("intrinsic", noise=0.0, has_controls=False, is_published=True)
    curves, _ = scenario.draw(samplings, 1000, seed=0)
    points = log_points(wavelet_table(curves))
    law = law_curve(CONFIG.wavelet_laws.qso, points["log_tau"].to_numpy())
    offsets = (points["log_variance"] - law).groupby(points["log_tau"].round())
    print(f"{len(curves)} mocks on {origin} samplings, in the observed frame\n")
    print("| Days | Points | Median less the law, in log2 |\n|---|---|---|")
    for octave, rows in offsets:
        print(f"| {2**octave:,.0f} | {len(rows)} | {rows.median():+.1f} |")


if __name__ == "__main__":
    main()
