# The long-term offset of a moored body from 20 runs of an outside solver: a small nonlinear
# time-domain simulation, which is a STAND-IN for yours. Put your own program under `command:`.
name: oscillator
return_periods: [25, 100]

models:
  north_atlantic:   # Vanem et al., Table 1, combined data
    kind: given
    variables:
      hs: {distribution: weibull, scale: 2.609, shape: 1.251, location: 1.165}
      tp:
        distribution: lognormal
        mu: {form: power, of: hs, coefficients: [1.203, 0.871, 0.231]}
        sigma: {form: exponential, of: hs, coefficients: [0.015, 0.212, -0.139]}

contours:
  iform: {}

responses:
  offset:
    kind: solver
    command: ["stormline:python", "stormline:resources/solvers/oscillator.py"]
    unit: m
    timeout: 600      # seconds
    emulated: true    # the contour estimate uses the same runs, through the emulator
    stand_in: true

estimates:
  adaptive: {max_calls: 20, tolerance: 0.015}
  contour90: {kind: contour, fractile: 0.9}
