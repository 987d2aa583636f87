# The pontoon bridge of Giske et al. (2018). The paper's structural model is not public, so this
# bridge is a STAND-IN: it has the paper's section (Table 1), numbers of pontoons and cables, and
# environments (Table 3), but its own geometry. Its responses show the paper's pattern, not its values.
name: bridge
paper: giske_bridge
return_periods: [100, 10000]
days_per_year: 365

models:
  EM1:
    kind: given
    variables:
      hs: &hs {distribution: weibull, scale: 0.587, shape: 1.59}
      tz: &tz
        distribution: lognormal
        mu: {form: power, of: hs, coefficients: [0.151, 0.339, 0.167]}
        sigma: {form: exponential, of: hs, coefficients: [0.07, 0.3449, -0.6219]}
      # The bridge's x axis points west, so the paper's mean direction is 90 - direction.
      direction: &direction {distribution: triangular, lower: 90, mode: 180, upper: 270}
  EM2:
    kind: given
    variables:
      hs: *hs
      tz:
        distribution: function
        value: {form: exp_power, of: hs, coefficients: [0.151, 0.339, 0.167]}
      direction: *direction
  EM3:
    kind: given
    variables:
      hs: *hs
      tz: *tz
      direction: &beam_sea {distribution: constant, value: 180}
  EM4:
    kind: given
    variables:
      hs: {distribution: weibull, scale: 0.550, shape: 1.53}
      tz:
        distribution: lognormal
        mu: {form: power, of: hs, coefficients: [-0.120, 1.439, 0.150]}
        sigma: {form: exponential, of: hs, coefficients: [0.07, 0.0978, -0.0382]}
      direction: *beam_sea

contours:
  iform: {}

responses:
  pontoon5:
    kind: floating_bridge
    stand_in: true
    response: {pontoon: 5, motion: surge}   # along the pontoon, across the bridge
    bearing: 270
    spreading: {s: 10}
    sea_state: {hs: 1, tz: 6, heading: -90}
    pontoon:   # 46 x 24 m with round ends, 7 m draught; it displaces its own and one span's mass
      files: [stormline:resources/bridge/pontoon.nc]
      mass: 3.914e+6
      centre_of_gravity: [0, 0, -3]
      radii_of_gyration: [7.5, 12.5, 13.5]
      hydrostatic_stiffness: [0, 0, 9.858e+6, 1.771e+8, 1.196e+9, 0]
      hydrostatics_include_weight: false
    beam:
      arcs: [{length: 2730, radius: 5000}, {length: 2730, radius: -5000}]
      section: {area: 1.026, iy: 10.79, iz: 29.34, torsion_constant: 24.92, mass: 12000}
      pontoons: 20
      height: 8
      cables:
        - pontoons: [3, 5, 7, 9, 12, 14, 16, 18]
          anchors: [[1000, 0, -500], [-1000, 0, -500]]
          axial_stiffness: 3.0e+8
          tension: 5.0e+6
          weight: 1500

estimates:
  # Tables 4 to 7. The searches start from one point, as the paper's do.
  form_approximate: {kind: inverse_form, formulation: approximate, starts: 1}
  sorm_approximate: {kind: inverse_sorm, formulation: approximate, starts: 1}
  integration_approximate: {kind: integration, formulation: approximate, tolerance: 1.0e-3}
  form: {kind: inverse_form, starts: 1}
  sorm_c1: {kind: inverse_sorm, c: 1, starts: 1}
  sorm_c1e4: {kind: inverse_sorm, c: 1.0e+4, starts: 1}
  sorm_c1e6: {kind: inverse_sorm, c: 1.0e+6, starts: 1}
  integration: {tolerance: 1.0e-3}
  adaptive: {max_calls: 60}
  # Tables 8 to 10
  contour80: {kind: contour, fractile: 0.80, calibrate: false}
  contour85: {kind: contour, fractile: 0.85, calibrate: false}
  contour90: {kind: contour, fractile: 0.90}
  contour95: {kind: contour, fractile: 0.95, calibrate: false}
