"""How often the timescale test gives each verdict in simulated surveys whose truth is known.

The samplings are those of real CRTS quasars where QSOSIFT_REAL_DATA is set, and else simulated.
"""

from collections import Counter

import click
import numpy as np

from benchmarks.curves import hardware
from benchmarks.timescale_scenarios import CONFIG, SCENARIOS, crts_samplings
from qsosift.population.timescale.analysis import analyse_curves


@click.command(help=__doc__)
@click.option("--seeds", type=click.IntRange(min=1), default=20, show_default=True)
@click.option("--size", type=click.IntRange(min=20), default=300, show_default=True)
def main(seeds: int, size: int) -> None:
    samplings, origin = crts_samplings()
    print(f"{seeds} seeds of {size} quasars on {origin} samplings; {hardware()}\n")
    print("| Truth | Right verdict | noise | intrinsic | cannot tell | Unexplained share |")
    print("|---|---|---|---|---|---|")
    for name, scenario in SCENARIOS.items():
        draws = (scenario.draw(samplings, size, seed) for seed in range(seeds))
        results = [analyse_curves(*draw, CONFIG, 1, None) for draw in draws]
        counts = Counter(result["verdict"] for result in results)
        shares = [result["unexplained"]["value"] for result in results if result["unexplained"]]
        share = f"{np.mean(shares):.0%} ± {np.std(shares):.0%}" if shares else "no branch"
        cells = " | ".join(
            str(counts[verdict]) for verdict in ("noise", "intrinsic", "cannot tell")
        )
        print(f"| {name} | {scenario.verdict} | {cells} | {share} |", flush=True)


if __name__ == "__main__":
    main()
