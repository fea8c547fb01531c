"""Released names of the classifier and the kernels."""

MOVED: dict[str, str | tuple[str, ...]] = {
    "cli.learning": ("classifier.learning", "_compat.commands"),
    "kernels.car1": "kernels.kalman",
    "kernels.slepian:multitaper_mean": "kernels.multitaper",
    "selection.folds": "classifier.folds",
    "selection.scores": "classifier.confusion",
    "selection.verdicts": "classifier.decisions",
    "selector": "classifier",
    "settings.selector": "settings.classifier",
}
