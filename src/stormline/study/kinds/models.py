"""Kinds of joint model."""

from typing import Literal

from stormline.study.entries import ModelEntry
from stormline.study.kinds.variables import Variables


class Given(ModelEntry):
    """A model of all sea states from stated parameters. It needs no dataset."""

    target = "stormline.joint.conditional:given"
    fitted_to = "nothing"

    kind: Literal["given"] = "given"
    variables: Variables
    """Each variable's distribution, in conditioning order."""

    def has_direction(self) -> bool:
        return "direction" in self.variables


class WeibullLognormal(ModelEntry):
    """Three-parameter Weibull Hs and a conditional lognormal period, fitted to all sea states."""

    target = "stormline.joint.weibull_lognormal:weibull_lognormal"
    reference = "Vanem et al., section 2.1"

    kind: Literal["weibull_lognormal"] = "weibull_lognormal"
    fit: Literal["anderson_darling", "maximum_likelihood", "moments"] = "anderson_darling"
    """How Hs is fitted. The default is the right-tail second-order Anderson-Darling statistic."""
