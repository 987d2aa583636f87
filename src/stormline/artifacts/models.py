"""Joint and response models as datasets.

An artifact's `form` is the name of the module, in `joint` or `response`, whose `from_dataset`
rebuilds it. Those names are therefore part of the file format.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import Any

import xarray as xr

from stormline.artifacts.files import attribute, to_json
from stormline.errors import InputError
from stormline.joint.base import JointModel
from stormline.response.base import ResponseModel


def model_to_dataset(model: JointModel | ResponseModel) -> xr.Dataset:
    """The model's own dataset, with its `form` and its warnings."""
    form = type(model).__module__.rpartition(".")[2]
    return model.to_dataset().assign_attrs(form=form, warnings=to_json(model.warnings))


def _load(package: str, dataset: xr.Dataset) -> Any:
    form = str(dataset.attrs.get("form"))
    module = f"stormline.{package}.{form}"
    if not form.isidentifier() or find_spec(module) is None:
        raise InputError(
            f"the artifact holds no {package} model that this version knows (its form is {form}). "
            "Check the file's path, or upgrade Stormline."
        )
    model = import_module(module).from_dataset(dataset)
    object.__setattr__(model, "warnings", tuple(attribute(dataset, "warnings", ())))
    return model


def load_model(dataset: xr.Dataset) -> JointModel:
    """The joint model in an artifact."""
    return _load("joint", dataset)


def load_response(dataset: xr.Dataset) -> ResponseModel:
    """The response model in an artifact."""
    return _load("response", dataset)
