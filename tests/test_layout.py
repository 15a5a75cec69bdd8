"""The shape of the source. import-linter holds the order of the layers."""

from graphlib import TopologicalSorter
from pathlib import Path

import grimp

ROOT = Path(__file__).parents[1]
PACKAGES = ("socialseed", "influence_models")
FILES = [path for name in PACKAGES for path in (ROOT / name).rglob("*.py")]


def test_no_module_imports_itself_by_any_path():
    """Imports inside functions and for typing count. The lazy exports are the one exception."""
    graph = grimp.build_graph(*PACKAGES, cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    order = list(TopologicalSorter(imports).static_order())  # raises CycleError
    assert order.index("socialseed.api.plan") < order.index("socialseed")


def test_folders_state_their_job():
    folders = {path.parent for path in FILES}
    assert [f for f in folders if not (f / "__init__.py").read_text().startswith('"""')] == []
