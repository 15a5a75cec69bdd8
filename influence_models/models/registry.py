"""The models by name. Listing them imports none, so that `--help` stays quick."""

from typing import NamedTuple


class ModelEntry(NamedTuple):
    title: str
    module: str  # in this package, with a function `build(settings: ModelSettings)`


MODELS = {
    "ic": ModelEntry("independent cascade", "independent_cascade"),
    "lt": ModelEntry("linear threshold", "linear_threshold"),
    "concave": ModelEntry("concave threshold", "concave_threshold"),
    "decreasing": ModelEntry("decreasing cascade", "decreasing_cascade"),
    "degree": ModelEntry("degree", "degree"),
}
