# Liu and Burcharth (1998): the design Hs for a breakwater's 25 years, from a Gumbel distribution
# that was fitted to the 17 worst storms of 20 years in the Mediterranean.
name: encounter
paper: liu_burcharth

lifetimes:
  breakwater:
    years: 25
    encounter_probabilities: [0.8, 0.5, 0.2, 0.1, 0.05]
    return_periods: [100]   # the probability that goes with this, as well
    levels: [14.8]          # the reverse: how likely is this height to be exceeded?
    peaks: &gumbel {distribution: gumbel, scale: 1.73, location: 4.53, count: 17, years: 20}
    fit: least_squares
    measurement_cov: [0.05, 0.1, 0.2, 0.5]

  # Other sample sizes, at the same 0.85 storms a year (Table 2 and Figure 8).
  n10: &size {years: 25, fit: least_squares, peaks: {<<: *gumbel, count: 10, years: 11.765}}
  n25: {<<: *size, peaks: {<<: *gumbel, count: 25, years: 29.412}}
  n50: {<<: *size, peaks: {<<: *gumbel, count: 50, years: 58.824}}
  n100: {<<: *size, peaks: {<<: *gumbel, count: 100, years: 117.65}}
  n1000: {<<: *size, peaks: {<<: *gumbel, count: 1000, years: 1176.5}, simulations: 15000}
