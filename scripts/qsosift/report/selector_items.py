"""The products, figures and tables of the calibrated selector."""

from qsosift.report.item import figure, table

PRODUCTS = {"selector": "selector/{survey}.parquet", "swaps": "work/{survey}/swaps.parquet"}

# fmt: off
FIGURES = (
    figure(None, "selector:selector_performance", "4.6", "samples ensembles selector; selector",
           "The selector and the paper's extra trees, out of fold. Left: purity against "
           "completeness at the sample's own mix of classes; dots mark p = 0.5. Middle: the share "
           "of quasars among objects of similar probability, with the classes weighted to each "
           "method's prior. Right: the share of each subclass that is misclassified. Bars are 95% "
           "intervals."),
)

TABLES = (
    table(None, "selector:selector_scores", "4.6", "samples ensembles selector;",
          "The selector beside the paper's extra trees, on the same objects and folds. The error "
          "is the missed fraction of quasars plus the accepted fraction of stars, with its 95% "
          "interval. The balanced threshold is the sample's share of quasars."),
    table(None, "selector:selector_subclasses", "4.6", "samples ensembles selector;",
          "The fraction of each subclass, and of the control sample, that the selector takes, "
          "with its 95% interval, and that the paper's extra trees take."),
    table(None, "selector:swap_test", "4.6", "swaps;",
          "CAR(1) quasars simulated on the stars' times and errors, and periodic stars on the "
          "quasars', scored by trees that saw nothing of the host's fold. Other draws of similar "
          "models are among the training data, so this tests the sampling and not the models."),
)
# fmt: on
