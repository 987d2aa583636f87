# A Stormline study. Paths are relative to this file.
#   stormline check study.yaml    says what was understood and what would run
#   stormline run study.yaml      writes results/<name>/, with report.html
name: site
return_periods: [25, 100]   # years
state_hours: 3              # the length of a sea state
# uncertainty: {resamples: 200, level: 0.95}   # intervals on every number

datasets:
  site: {files: ["waves.csv"]}   # your file or a pattern; its format and columns are recognised

models:
  semiparametric: {}   # follows the data, with extreme-value tails
  # weibull_lognormal: {}      # the conventional model of all sea states
  # conditional_extremes: {}   # storm peaks

contours:
  iform: {}
  direct_sampling: {}

responses:
  # An oscillator, to be replaced by your structure, for instance
  #   bending: {kind: rao, file: bending.rao, heading: 180, spectrum: {kind: jonswap, gamma: 3.3}}
  heave: {kind: sdof, natural_frequency: 0.6, damping_ratio: 0.1, stand_in: true}

estimates:
  integration: {}                             # the full long-term value
  contour90: {kind: contour, fractile: 0.9}   # the contour shortcut
