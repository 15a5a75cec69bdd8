"""Internal objects, from the keywords of the public calls."""

from socialseed.scenarios.diffusion import build
from socialseed.scenarios.machine import Machine
from socialseed.scenarios.settings import Settings


def diffusion_of(network, threads=None, **settings):
    return build(network, Settings.of(**settings), Machine(threads))
