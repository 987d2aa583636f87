# The tanker of Vanem et al. Its wave series are not public, so r2, r9 and r12 are SYNTHETIC: each
# is drawn from its row of the paper's Table 1. The bending moment is a closed-form stand-in.
name: tanker
return_periods: [25, 100]

datasets:
  r2:
    synthetic:
      years: 30
      variables:
        hs: {distribution: weibull, scale: 2.426, shape: 1.195, location: 1.327}
        tp:
          distribution: lognormal
          mu: {form: power, of: hs, coefficients: [0.678, 1.378, 0.165]}
          sigma: {form: exponential, of: hs, coefficients: [0.015, 0.193, -0.122]}
  r9:
    synthetic:
      years: 30
      variables:
        hs: {distribution: weibull, scale: 2.63, shape: 1.253, location: 1.12}
        tp:
          distribution: lognormal
          mu: {form: power, of: hs, coefficients: [1.565, 0.513, 0.339]}
          sigma: {form: exponential, of: hs, coefficients: [0.015, 0.2, -0.129]}
  r12:
    synthetic:
      years: 30
      variables:
        hs: {distribution: weibull, scale: 2.727, shape: 1.288, location: 1.083}
        tp:
          distribution: lognormal
          mu: {form: power, of: hs, coefficients: [1.854, 0.266, 0.492]}
          sigma: {form: exponential, of: hs, coefficients: [0.015, 0.228, -0.152]}
  combined: {combine: [r2, r9, r12]}

models:
  weibull_lognormal: {}

contours:
  iform: {}
  direct_sampling: {}

responses:
  bending:
    kind: ship_bending
    length: 186.90
    breadth: 30.38
    draught: 8.40
    displacement: 35674800
    stand_in: true

estimates:
  integration: {}
  contour90: {kind: contour, fractile: 0.9}
