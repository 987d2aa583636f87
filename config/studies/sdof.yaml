# The oscillators of Giske (2017), chapter 3: Tables 3.1 to 3.3 and Figures 3.5 to 3.7.
name: sdof
paper: giske_thesis
return_periods: [10, 100, 1000]
days_per_year: 365

models:
  site:
    kind: given
    variables:
      hs: {distribution: weibull, scale: 1.76, shape: 1.59}
      tz:
        distribution: lognormal
        mu: {form: power, of: hs, coefficients: [0.70, 0.282, 0.167]}
        sigma: {form: exponential, of: hs, coefficients: [0.07, 0.3449, -0.2073]}

# Natural frequencies are in rad/s. The damping is 5 % and the spectrum Pierson-Moskowitz.
responses:
  omega_0.5: {kind: sdof, natural_frequency: 0.5}
  omega_1: {kind: sdof, natural_frequency: 1}
  omega_1.5: {kind: sdof, natural_frequency: 1.5}
  omega_2: {kind: sdof, natural_frequency: 2}
  omega_2.5: {kind: sdof, natural_frequency: 2.5}
  omega_4: {kind: sdof, natural_frequency: 4}
  omega_6: {kind: sdof, natural_frequency: 6}
  omega_inf: {kind: sdof, natural_frequency: .inf}  # the wave elevation itself

estimates:
  integration: {}
  integration_approximate: {kind: integration, formulation: approximate}
  # One start, as in the thesis, so that the calls can be compared. Several are the default.
  inverse_form: {starts: 1}
  inverse_form_approximate: {kind: inverse_form, formulation: approximate, starts: 1}
  inverse_sorm: {}
  importance_sampling: {}
