"""The paper's selection methods: the column of each, and its name in tables and figures."""

BASELINE = "All quasars (baseline)"
VARIABILITY_METHODS = {
    "sf": "SF, S10 region",
    "sf_svm": "SF, SVM",
    "car1": "CAR(1) region",
    "car1_strict": "CAR(1), stricter tau",
    "bb11": "BB11, published",
    "bb11_fitted": "BB11, fitted",
    "swv": "SWV, published laws",
    "swv_refitted": "SWV, refitted laws",
}
COLOUR_METHODS = {
    "mateos": "Mateos",
    "stern": "Stern",
    "assef_r90": "Assef R90",
    "assef_r75": "Assef R75",
    "assef_c90": "Assef C90",
    "assef_c75": "Assef C75",
}
LEARNERS = {
    "random_forest": "Random forest",
    "extra_trees": "Extra trees",
    "adaboost": "AdaBoost",
    "gradient_boosting": "Gradient boosting",
}
# As printed, then with the bright branch that the paper leaves out.
COLOUR_CUTS = COLOUR_METHODS | {
    "assef_r90_corrected": "Assef R90, corrected",
    "assef_r75_corrected": "Assef R75, corrected",
}
