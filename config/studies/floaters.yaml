# The TLP and the spar of Winterstein and Engebretsen (1998), in the northern North Sea.
# The paper does not give their transfer functions, so the loads are a STAND-IN: diffraction by
# fixed columns. The diameters, the column spacing and the spar's draught are the paper's. The TLP's
# draught, the masses (twice the displacement), the periods, the damping and the spectrum are assumed.
name: floaters
paper: winterstein_engebretsen
return_periods: [30, 100, 300, 1000, 3000, 10000]
days_per_year: 365

models:
  haver_nyhus:
    kind: given
    variables:
      hs: {distribution: lognormal_weibull, mu: 0.836, variance: 0.376, threshold: 3.27, scale: 2.82, shape: 1.547}
      tp:
        distribution: lognormal
        mu: {form: logarithmic, of: hs, coefficients: [1.59, 0.42, 2]}
        variance: {form: stretched_exponential, of: hs, coefficients: [0.005, 0.09, -0.13, 1.34]}

contours:
  iform: {}

responses:
  tlp: &tlp
    kind: slow_drift
    columns: {diameter: 25, draught: 37.5, positions: [[-38, -38], [-38, 38], [38, -38], [38, 38]]}
    mass: 1.5e+8
    natural_period: 100
    damping_ratio: 0.1
    spectrum: {kind: jonswap}
    include_mean: false  # the paper reports the dynamic offset
  spar: &spar
    kind: slow_drift
    columns: {diameter: 42.7, draught: 198}
    mass: 5.8e+8
    natural_period: 300
    damping_ratio: 0.1
    spectrum: {kind: jonswap}
    include_mean: false
  tlp_gaussian: {<<: *tlp, gaussian: true}
  spar_gaussian: {<<: *spar, gaussian: true}

estimates:
  median: {kind: contour}
  fractile90: {kind: contour, fractile: 0.9, calibrate: false}
  lognormal: {kind: contour, correction: lognormal, calibrate: false}
  inflated: {kind: contour, correction: inflated, calibrate: false}
  # The paper's three-dimensional analyses average the short-term distribution itself.
  form: {kind: inverse_form, formulation: approximate}
  simulation: {kind: importance_sampling, formulation: approximate}
  integration: {}
