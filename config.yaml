# Every setting, at its default. Override some with --configfile FILE or --config KEY=VALUE.
# The schema is in scripts/qsosift/settings/, and an unknown key is an error.

dataset: demo      # which entry of `datasets` to run
results: results   # outputs go to <results>/<dataset>/
seed: 2014         # every random stream derives from this, its purpose and the object's id
chunk_size: 2500   # objects per job; results do not depend on it

# A dataset is a list of surveys. The first plays the part of CRTS in the paper.
#
# Every survey may set
#   match_samples: false   score only stars and controls matched to the quasars (see `samples`)
#   variable_only: false   score only objects with a high Stetson J
#   wise: false            fetch WISE magnitudes by position
#   spectra: []            for Figure 17: entries of {path, redshift, name}
#   credit: ""             shown in index.html
# source: files
#   lightcurves            a file, folder or tarball, or a list of them
#   catalog                optional: classes, positions, redshifts, colours
#   read: {}               band, column names and so on; see docs/input-formats.md
# source: simulated
#   cadence                crts, stripe82 or macho; by default the survey's name, else crts
#   quasars: 100, stars: 100, controls: 0, control_quasar_fraction: 0.15
#   colours: true, simulated_spectra: 0
# source: archive          see docs/archives.md
#   archive                stripe82, crts, macho or ztf; by default the survey's name
#   downloads              a folder of files supplied by hand, which is only read
#   band, catalog          the filter; your own positions, instead of the paper's samples
#   quasars, rr_lyrae, other_stars, controls    sample sizes; by default the paper's
#   min_epochs: 40, faintest_mag: 20, tries_per_object: 3
datasets:
  demo:
    crts:
      source: simulated
      quasars: 400
      stars: 400
      controls: 300
      match_samples: true
      simulated_spectra: 4
    stripe82: {source: simulated, quasars: 400, stars: 60}
    macho: {source: simulated, quasars: 40, stars: 0}
  small:  # the tests run this one
    crts: {source: simulated, quasars: 60, stars: 40, controls: 40, simulated_spectra: 2}
    stripe82: {source: simulated, quasars: 30, stars: 0}
    macho: {source: simulated, quasars: 10, stars: 0}
  stripe82:
    stripe82:
      source: archive
      credit: MacLeod et al. 2012; Sesar et al. 2010; SDSS
  paper:
    crts:
      source: archive
      match_samples: true
      wise: true
      credit: Drake et al. 2009, 2013 and 2014; Flesch's Million Quasars catalogue; AllWISE
    stripe82:
      source: archive
      credit: MacLeod et al. 2012; Sesar et al. 2010; SDSS
    macho:
      source: archive
      credit: The MACHO project; Kozlowski et al. 2013
    candidates:  # the 20 objects of the paper's Table 6, classified by the first survey's ensemble
      source: archive
      archive: crts
      catalog: qsosift:observed_candidates.csv
      min_epochs: 12
      credit: Graham et al. 2014; Drake et al. 2009

cleaning:                     # section 3.3
  enabled: true               # false skips the clipping; invalid rows are always dropped
  spikes_only: false          # true clips only points that are also far from their neighbours
  threshold: 0.25             # mag from a quintic fitted to the 3-point running median
  threshold_step: 0.01        # mag by which it rises while too many points go
  max_fraction: 0.1
  replace_with_median: false  # true keeps the filtered magnitudes, and erases short-scale variance

fit:
  structure_function:
    optimiser: profile        # global; or nelder-mead, the paper's
    amplitude_range: [1.0e-5, 1.0]   # mag
    gamma_range: [0.0, 10.0]
  car1:
    tau_range: [1.0e-3, 1.0e+5]      # days
    jitter: false                    # true also fits white noise beyond the quoted errors

mcmc:            # emcee, as a check on the quadrature that every object gets
  objects: 4     # per survey, or `all`; about 2 s each
  walkers: 16
  steps: 2000
  burn_in: 0.2   # fraction of the steps

butler_bloom:
  coefficients: [-4.34, 0.20, 3.12, -0.15]   # published, for SDSS r
  reference_mag: null                        # null: each curve's median magnitude

wavelet_laws:    # section 4.3: polynomials of log2(tau/day), highest power first
  qso: {break_at: 7.064, below: [-0.672, -8.073], above: [0.610, -17.130]}
  star: {break_at: 5.25, below: [0.225, -2.127, -5.134], above: [-0.663, -6.520]}
  weighted: false   # true weighs chi-squared by each level's error

binning:         # of median wavelet curves
  width: 0.5     # in log2(tau)
  min_points: 5

samples:               # section 3.1
  mag_bin: 0.5         # mag; samples are matched in cells of this by epoch_bin
  epoch_bin: 0.15      # dex
  max_shortfall: 0.1   # the fraction by which sparse cells may leave a matched sample short
  stetson_sigmas: 3.0  # how far above the usual J a variable source lies

folds: 10   # for everything that is fitted to labels

regions:
  # Schmidt et al. 2010: gamma lies above each line, given as [slope, intercept] in log10(A).
  structure_function: [[0.5, 0.5], [-2.0, -2.25], [0.0, 0.055]]
  car1_estimate: maximum_likelihood   # or posterior: the medians under the paper's priors
  car1_log_tau: 0.0                   # quasars lie above this log10(tau/day)
  car1_strict_log_tau: 1.0            # the paper's variant
  car1_polygon: null                  # optional corners [log10(tau), log10(sigma^2)]

svm:                    # on A and gamma, trained on the first survey
  kernel: rbf           # or linear, though stars lie on both sides of the quasars
  penalty: 1.0
  max_training: 20000   # a seeded subset beyond this many objects

colours:   # section 4.5, in Vega magnitudes
  mateos_min_w2_w3: 2.517
  mateos_slope: 0.315
  mateos_intercepts: [-0.222, 0.796]
  stern_min_w1_w2: 0.8
  stern_max_w2: 15.05
  assef_r90: [0.662, 0.232, 13.97]   # alpha, beta, gamma
  assef_r75: [0.530, 0.183, 13.76]
  assef_max_w2: 17.11
  assef_c90: 0.50
  assef_c75: 0.77
  type2_min_r_w2: 6.0   # r - W2 beyond which a quasar counts as type 2

ensembles:   # section 4.6
  trees: 30
  boosting_rounds: 100
  learning_rate: 1.0
  boosting_depth: 3

mocks:   # section 5.1: the rest-frame CAR(1) model of MacLeod et al. 2010
  log_tau: 2.305            # log10(days)
  log_sf_infinity: -0.634   # log10(mag)
  assumed_redshift: 1.5     # for a quasar that has none; such mocks serve the observed frame only

timescales:
  bootstrap: 200
  locality: 1.5          # octaves around a whole sample's turning point that place it
  min_detection: 0.8     # the share of resamples that must show a turning point
  min_coverage: 0.2      # end bins with less than this share of the fullest bin's points are not fitted
  set_apart: [graham2015, charisi2016]   # subclasses chosen for how they vary; no claim rests on them
  abs_mag_edges: [-30, -27, -26, -25, -24, -23, -20]
  spectral_index: -0.5   # of f_nu, for the K-correction where the catalogue has no abs_mag

noise:   # is the timescale in the quasars? See docs/timescale.md
  max_quasars: 7500      # per survey; a seeded subset beyond this
  min_quasars: 20        # with fewer, the verdict is "cannot tell"
  min_power: 0.9         # with which the weakest detectable branch is detected
  # From here to `tolerance`, and `suberlak`: the secondary diagnostic, which fits the errors.
  diagnostic_quasars: 400          # per survey; a seeded subset beyond this
  scales_per_octave: 2   # of the noise-subtracted curves
  bootstrap: 100
  error_factor_range: [0.1, 2.0]   # true noise over quoted errors, fitted to each quasar
  mocks_per_quasar: 15   # pairs of refitted mocks; with few, the excess changes with the seed
  trial_quasars: 400     # at least this many are simulated for false alarms and power
  level: 0.05            # of the two-sided test
  tolerance: 0.5         # octaves by which the mocks' turning point may differ
  alternative:           # the paper's break, in rest-frame days
    scale: 54.0
    shortest_scale: 2.0  # where the power law ends
    slope: -0.3333333333333333   # of the power spectrum
  branch:                       # the verdict: the falling branch against measured noise
    threshold: 0.25             # the unexplained share's interval must lie on one side of this
    confidence: 0.95
    bootstrap: 400
    longest_lag: 60.0           # days between the nights that are compared
    observed_scale: 152.0       # days; where the branch ends for a quasar without a redshift
    mag_bin: 0.5                # mag, within which controls match a quasar
    min_controls: 5             # in such a bin
    max_controls: 7500
    null_objects: 300           # quasars, and as many controls, mocked without the effect
    mocks: 2                    # of each kind, for each quasar
    published_strength: 0.25    # of the break's variance; with it, mocks follow the paper's law
  suberlak:              # Suberlak et al. 2017: CRTS only, night-averaged, SDSS r
    mag_edges: [17.0, 18.0, 18.5, 19.0]
    factors: [0.870, 1.107, 1.288]   # 1 outside the edges

selector:              # see docs/classifier.md and docs/training.md
  prior: 0.5           # the share of quasars that p_qso assumes
  mock_pairs: 3000     # at most this many simulated quasars, and as many others, join the training
  mock_weight: 0.5     # the odds of this multiply their weight, where there are labels
  trees: 100
  leaves: 8            # per tree
  learning_rate: 0.1
  variants: 600        # sets of augmented copies and mocks, for each kind of object
  sample: 1500         # objects from which `classify` learns an input's systematics and share
  injections: 600      # quasars injected to adapt, and as many to measure the completeness

follow_up:
  size: 20   # candidates in Table 6

plots:
  dpi: 160
  font_size: 9.0

archives:   # see docs/archives.md
  cache: downloads   # the folder where replies are kept
  offline: false   # ask no archive: use only the cache and hand-supplied files
  pause_seconds: 1.0   # the rest between two requests to one host, unless an archive sets its own
  connect_timeout_seconds: 15.0   # how long a host may take to accept a connection
  probe_timeout_seconds: 30.0   # how long an archive may leave a first, empty request unanswered
  read_timeout_seconds: 300.0   # how long a host may stay silent during a reply
  retries: 3   # how often a failed query is repeated
  backoff_seconds: 5.0   # the wait before the first retry; each later one doubles
  longest_wait_seconds: 900.0   # a host that asks for a longer wait stops the run
  max_failures_in_a_row: 3   # this many failed objects in a row stop the run
  match_radius_arcsec: 3.0   # positions closer than this are the same object
  field_radius_arcsec: 60.0   # how far from a quasar a control source may lie
  stripe82:
    pause_seconds: null
    # The folder that holds MacLeod's quasar files.
    quasars_url: https://faculty.washington.edu/ivezic/macleod/qso_dr7/
    # The folder that holds Sesar's RR Lyrae files.
    rr_lyrae_url: https://raw.githubusercontent.com/astroML/astroML-data/main/datasets/S82_RRLyr/
  crts:
    pause_seconds: null
    # Catalina's single-position cone search.
    url: http://nunuku.caltech.edu/cgi-bin/getcssconedb_release_img.cgi
    database: photcat   # the Catalina database that is searched
    max_rows: 39999   # a table this long has met the limit of 40,000 lines
  macho:
    pause_seconds: null
    # MACHO's TAP service, without the final /sync.
    url: https://machotap.asvo.nci.org.au/ncitap/tap
    star_table: public.star_view   # the table of positions
    # Its field, tile, sequence number, and RA and Dec in radians, in that order.
    star_columns: [field, tile, seqn, rarad, decrad]
    photometry_table: public.photometry_view   # the table of measurements
    max_rows: 100000   # the row limit; a reply that reaches it is an error
  ztf:
    pause_seconds: null
    # IRSA's ZTF light-curve service.
    url: https://irsa.ipac.caltech.edu/cgi-bin/ZTF/nph_light_curves
    bad_flags: 32768   # epochs with any of these catflags bits are left out
  vizier:
    pause_seconds: null
    url: https://vizier.cds.unistra.fr/viz-bin/votable   # VizieR's VOTable service, or a mirror's
    milliquas: VII/294/catalog   # the Million Quasars table
    # Its name, type, red magnitude and redshift columns, in that order.
    milliquas_columns: [Name, Type, Rmag, z]
    rr_lyrae: J/ApJ/763/32/table1   # the RRab stars of Drake et al. 2013
    periodic_stars: J/ApJS/213/9/table3   # the periodic variables of Drake et al. 2014
    periodic_class_column: Cl   # their numerical class
    # The Magellanic Quasars Survey; every table with redshifts is used.
    magellanic_quasars: J/ApJ/775/92
    magellanic_redshift_column: z   # its redshift column
  wise:
    pause_seconds: null
    url: https://cdsxmatch.cds.unistra.fr/xmatch/api/v1/sync   # the CDS cross-match service
    table: II/328/allwise   # the VizieR table that is matched
    columns: [W1mag, W2mag, W3mag, e_W3mag]   # its W1, W2, W3 and W3 error columns, in that order
    error_columns: [e_W1mag, e_W2mag]   # its W1 and W2 errors, for --crossmatch
    radius_arcsec: 3.0   # the nearest WISE source within this is taken
    batch_size: 5000   # positions uploaded in one query
    max_rows: 2000000   # the row limit; a reply that reaches it is an error
    file: null   # a CSV or VOTable of WISE sources to match instead of asking CDS
  crossmatch:   # Gaia and Milliquas; the service, the batch size and the row limit are those of wise
    pause_seconds: null
    radius_arcsec: 1.5   # how near a Gaia or Milliquas source must lie
    fastest_motion_mas_per_year: 500.0   # Gaia is searched for stars up to this fast
    gaia_table: I/355/gaiadr3   # Gaia DR3 in VizieR
    gaia_columns: [Plx, e_Plx, pmRA, e_pmRA, pmDE, e_pmDE]   # parallax and motions, each with its error
  fetch:   # qsosift fetch
    downloads: null   # a folder of hand-supplied files, which is only ever read
    hats:   # names for HATS catalogues of light curves
      ztf_dr24: s3://ipac-irsa-ztf/ztf/enhanced/dr24/lc/hats
      gaia_dr3: https://data.lsdb.io/hats/gaia_dr3_epoch_phot/
