"""The gallery's scripts run, and each has its picture."""

import runpy
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

GALLERY = Path(__file__).parents[1] / "docs" / "gallery"


@pytest.mark.parametrize("script", sorted(GALLERY.glob("*.py")), ids=lambda script: script.stem)
def test_a_script_draws_one_picture(script, monkeypatch):
    plt.switch_backend("Agg")
    plt.close("all")
    monkeypatch.setattr(plt, "show", lambda: None)
    runpy.run_path(str(script))
    assert len(plt.get_fignums()) == 1 and plt.gcf().axes[0].has_data()
    plt.close("all")
    page, picture = (GALLERY / "README.md").read_text("utf-8"), script.with_suffix(".png")
    assert f"({script.name})" in page and f"({picture.name})" in page and picture.exists()
