"""The list of figures and tables. Each entry becomes a rule, and a section of index.html."""

from qsosift.graham2014.report.specification import figure, table

# fmt: off
FIGURES = (
    figure(1, "distributions:magnitudes", "3.1", "samples;",
           "Median magnitudes of each survey's samples, in the survey's own band."),
    figure(2, "distributions:epochs", "3.1", "samples;",
           "Epochs per light curve, after cleaning, in each survey's samples."),
    figure(3, "distributions:sky", "3.1", "samples;",
           "The samples on the sky, in Galactic coordinates. Other surveys are overlaid."),
    figure(4, "distributions:redshifts", "3.1", "samples;",
           "Redshifts of each survey's quasars."),
    figure(5, "feature_planes:structure_function", "4.1", "samples; regions",
           "Amplitude and slope of the power-law structure function. Contours enclose 50, 80 and "
           "95% of a crowded class. Schmidt et al. select the region above the black line. "
           "Fits beyond the axes are drawn at their edge."),
    figure(6, "feature_planes:car1", "4.2", "samples; regions",
           "CAR(1) parameters in the observed frame. Quasars are selected to the right of the "
           "solid line, or of the dashed one in the stricter variant. The paper gives only this "
           "edge of its region. Fits that do not constrain tau pile up at its bounds."),
    figure(7, "wavelet_curves:wavelet_classes", "4.3",
           "samples wavelets laws; binning wavelet_laws",
           "Wavelet variance of the first survey's quasars and stars: the density of all points, "
           "their binned medians with median absolute deviations, and the laws as published "
           "(not shifted) and as refitted. At the shaded scales a window fits less than twice "
           "into its curve, so the medians lie far below the means, and are not fitted."),
    figure(8, "wavelet_curves:wavelet_other_surveys", "4.3",
           "samples wavelets; binning wavelet_laws",
           "Wavelet variance of the other surveys' quasars, with the published quasar law, each "
           "branch shifted to the medians."),
    figure(9, "dependencies:dependencies", "4.4", "samples selection;",
           "Completeness and purity in the first survey, against magnitude and epoch count. Cells "
           "with fewer than 5 objects are blank. Purity follows each cell's mix of classes. "
           "The histograms count the objects behind each panel: the quasars above, and the "
           "selected objects below. Black lines are their cumulative distributions, from 0 to 1."),
    figure(10, "dependencies:amplitudes", "4.4", "samples;",
           "Median absolute deviation of the quasars' light curves against magnitude, beside the "
           "deviation that the quoted errors alone would give."),
    figure(11, "colour_planes:colour_or_variability", "4.5", "samples selection;",
           "Quasars found by wavelet variance alone, by colour (Assef R75) alone, or by both."),
    figure(12, "rest_frame:rest_frame", "5.1", "samples wavelets timescales;",
           "Rest-frame wavelet variance. Left: the quasars, and CAR(1) mocks with their times and "
           "errors. Right: medians in bins of absolute magnitude, with cubic fits. Triangles mark "
           "the turning points that were found."),
    figure(13, "rest_frame:rest_frame_check", "5.1", "samples wavelets timescales;",
           "Rest-frame wavelet variance of the quasars in the third and later surveys."),
    figure(14, "distributions:absolute_magnitudes", "5.1", "samples;",
           "Absolute magnitudes of the quasars: the catalogue's, else from WMAP7 with a power-law "
           "K-correction. The surveys' bands differ."),
    figure(15, "rest_frame:transition", "5.1", "timescales;",
           "Rest-frame turning point against absolute magnitude, with 68% bootstrap intervals and "
           "a weighted fit to the first two surveys. Left: the quasars. Right: mocks with their "
           "times, errors and redshifts, all of one rest-frame CAR(1) model, so that any slope is "
           "an artefact. Bins in which none was found are marked along the bottom.",
           files=("comparison.csv",)),
    figure(16, "feature_planes:control_sample", "5.2",
           "samples selection ensembles wavelets; regions wavelet_laws follow_up seed",
           "The control sample under each method, with the candidates of Table 6."),
    figure(17, "follow_up_spectra:spectra", "5.2", "spectra;",
           "Spectra supplied with the dataset, with emission lines marked at each redshift. The "
           "paper's own spectra are not available to this project."),
    figure(None, "timescale_test:timescale_or_noise", "5.1", "branch;",
           "Is the timescale in the quasars, or in the noise? Left: the quasars' mean wavelet "
           "variance, the noise that was measured without a model of them, what remains with its "
           "68% band, and in blue a model: each quasar's CAR(1) fit, with a damping time of 30 "
           "days or more, simulated at its times without noise. Triangles mark remainders below "
           "the axis, or negative. Right: the share of the falling branch that each measurement "
           "leaves unexplained, with its interval; the dotted line is the verdict's threshold. "
           "Controls can explain more than all of it, since field sources include galaxies."),
    figure(None, "power_spectra:power_spectra", "5.1", "population; mocks noise",
           "The mean rest-frame power spectrum of each survey's quasars with redshifts, with the "
           "noise fitted. The cross-spectrum with a second band needs no model of the noise, and "
           "is higher if that band is bluer. The blue line is what the survey's own fitted CAR(1) "
           "law would give. The dashed line is the paper's CAR(1) model plus the fast variability "
           "that its wavelet curve needs, if that curve is not noise."),
    figure(None, "timescale_test:cleaning_effect", "3.3", "branch; timescales",
           "The quasars' median wavelet variance without and with the paper's cleaning, and the "
           "difference. Triangles mark the turning points, with 68% intervals."),
    figure(None, "classifier_curves:selector_performance", "4.6",
           "samples ensembles selector; selector",
           "Our classifier (selector) and the paper's extra trees, out of fold. Left: purity "
           "against completeness at the sample's own mix of classes; dots mark p = 0.5. Middle: "
           "the share of quasars among objects of similar probability, with the classes weighted "
           "to each method's prior. Right: the share of each subclass that is misclassified. Bars "
           "are 95% intervals."),
)

TABLES = (
    table(1, "method_scores:methods", "4.1-4.3", "samples selection;",
          "Each variability method on quasars against stars: quasars selected (tp) and missed "
          "(fn), stars selected (fp) and rejected (tn). Fitted methods are scored out of fold. "
          "Ambiguous verdicts are counted apart."),
    table(2, "method_scores:colour_cuts", "4.5", "samples selection;",
          "The WISE colour cuts. Objects without the colours have no verdict. One that a W3 upper "
          "limit leaves undecided is ambiguous. R90 and R75 are given as printed, and corrected: "
          "with the edge held level for bright sources, as in Assef et al. 2018."),
    table(3, "colour_counts:colour_and_variability", "4.5", "samples selection;",
          "Percentages of the quasars with W1 and W2 that colour alone, both, variability alone "
          "or neither would find."),
    table(4, "method_scores:ensembles", "4.6", "samples ensembles;",
          "The four ensembles, cross-validated, on the six variability features and, for the "
          "objects that have it, with W1 - W2."),
    table(5, "method_scores:control", "5.2", "samples selection ensembles;",
          "Quasars against the control sample, whose selected members (fp) are candidates rather "
          "than errors. The ensemble is out of fold, and uses colour where there is one."),
    table(6, "candidate_lists:follow_up", "5.2", "samples selection ensembles; follow_up seed",
          "Candidates for spectroscopy that span magnitude, epoch count and colour, then any "
          "that were observed. Q is a quasar, - is not, and ? is ambiguous."),
    table(None, "candidate_lists:targets", "5.2", "samples sky; follow_up",
          "Our own list for spectroscopy, beside Table 6: the likeliest unlabelled objects by our "
          "classifier, out of fold, and by their WISE colours where the survey has them. It "
          "assumes the prior in selector.prior."),
    table(None, "candidate_lists:candidates", "5.2", "samples selection ensembles sky;",
          "All unlabelled objects that the paper's ensemble selects, likeliest first. It has seen "
          "no constant source, so most are not quasars: our classifier's rank is beside its own."),
    table(None, "candidate_lists:sky_candidates", "5.2", "samples ensembles sky;",
          "The unlabelled objects that our classifier selects, out of fold and likeliest first, "
          "with positions in degrees. It assumes the prior in selector.prior."),
    table(None, "candidate_lists:misclassified", "4.6", "samples selection ensembles;",
          "The quasars that the ensemble misses out of fold."),
    table(None, "method_scores:subclasses", "4", "samples selection ensembles;",
          "The fraction of each subclass that each method selects."),
    table(None, "fitted:combinations", "4.6", "combinations;",
          "Extra trees, cross-validated on every combination of methods."),
    table(None, "fitted:feature_rankings", "4.6", "rankings;",
          "The importance of each feature to each ensemble, as mean decrease in impurity."),
    table(None, "fitted:wavelet_laws", "4.3", "laws;",
          "The wavelet laws refitted to each survey, with jackknife errors. Coefficient k "
          "multiplies log2(tau) to the power k."),
    table(None, "fitted:butler_bloom_coefficients", "4.2", "butler_bloom;",
          "Butler & Bloom's coefficients from each survey's ensemble structure function, with "
          "jackknife errors."),
    table(None, "fitted:turning_points", "5.1", "timescales;",
          "Minima of the median wavelet curves, in days, with 68% intervals. "
          "Detection is the share of bootstrap resamples that have one."),
    table(None, "diagnostics:posterior_agreement", "4.1-4.2", "samples posteriors;",
          "Optimisation and emcee against quadrature, in units of the posterior's half-width. "
          "Pairs of epochs are not independent, so the structure function's is too narrow. "
          "Neither posterior gives confidence intervals."),
    table(None, "diagnostics:sample_match", "3.1", "samples; samples",
          "How far the stars and controls lie from the quasars, before and after matching: "
          "Kolmogorov-Smirnov distances, and the total variation distance over the joint cells."),
    table(None, "diagnostics:object_counts", "3", "samples;",
          "Every object by class and status, the rows dropped, and the colours missing."),
    table(None, "missed_quasars:type2_test", "4.5", "samples selection ensembles branch; colours",
          "The share of quasars that are red enough in r - W2 to count as type 2. Colour only "
          "means Assef's R75 but not the wavelet variance. r is the catalogue's, else the median "
          "of a light curve in r."),
    table(None, "missed_quasars:associations", "4.5", "samples selection ensembles;",
          "The share of quasars with an X-ray or a radio counterpart in the catalogue."),
    table(None, "branch_results:falling_branch", "5.1", "branch;",
          "The timescale test: the share of the falling branch that each measurement of the noise "
          "leaves unexplained, with its interval. Published share is what would be left if the "
          "paper's curve were intrinsic, and power the chance of then saying so, given controls "
          "or a second band. Weakest rms (mag) is the least night-to-night variability that would "
          "be called intrinsic."),
    table(None, "population_results:power_ratios", "5.1", "population; mocks noise",
          "The variance in ranges of rest-frame period (days), over that of the paper's CAR(1) "
          "model: as the paper's wavelet curve implies it; as measured, with the noise fitted; by "
          "the cross-spectrum with a second band; on mocks of that model (null); and as the "
          "survey's own fitted CAR(1) law would give it."),
    table(None, "population_results:population_law", "4.2", "population;",
          "The rest-frame CAR(1) law, from the quasars' whole likelihoods: log10 of sigma^2 "
          "(mag^2/day) and of tau (days) at the medians, their slopes with absolute magnitude and "
          "with log10 of the rest wavelength (Angstrom), and their intrinsic scatter. Blank values "
          "cannot be measured. It holds only as far as CAR(1) does."),
    table(None, "branch_results:cleaning_shifts", "3.3", "branch;",
          "Turning points in days, with 68% intervals, without and with the paper's cleaning, and "
          "the change that it makes in log2(variance) over the shortest third of the scales."),
    table(None, "timescale_results:timescale_test", "5.1", "branch noise;",
          "The verdict and its unexplained share. The columns from quasars on are a SECONDARY "
          "DIAGNOSTIC, whose fitted errors absorb fast intrinsic variability. The excess is the "
          "natural logarithm of short-scale power over that of CAR(1) plus noise; break excess is "
          "what a full-strength break gives, which is stronger than the paper's curve."),
    table(None, "timescale_results:timescale_mocks", "5.1", "noise;",
          "SECONDARY DIAGNOSTIC, on a subset. Rest-frame turning points in days, with 68% "
          "intervals, of the quasars and of mocks: the paper's CAR(1) model or each quasar's own, "
          "at several noise levels. Shifts are in octaves, from the lowest third of a property to "
          "the highest. The luminosity slope is in octaves per magnitude."),
    table(None, "classifier_scores:selector_scores", "4.6", "samples ensembles selector;",
          "Our classifier (selector) beside the paper's extra trees, on the same objects and "
          "folds. The error is the missed fraction of quasars plus the accepted fraction of stars, "
          "with its 95% interval. The balanced threshold is the sample's share of quasars."),
    table(None, "classifier_scores:selector_subclasses", "4.6", "samples ensembles selector;",
          "The fraction of each subclass, and of the control sample, that our classifier takes, "
          "with its 95% interval, and that the paper's extra trees take."),
    table(None, "classifier_scores:swap_test", "4.6", "swaps;",
          "CAR(1) quasars simulated on the stars' times and errors, and periodic stars on the "
          "quasars', scored by trees that saw nothing of the host's fold. Other draws of similar "
          "models are among the training data, so this tests the sampling and not the models."),
)
# fmt: on

ITEMS = {item.key: item for item in (*FIGURES, *TABLES)}
