"""The cache of kernels, on two tiny packages that stand where ours would."""

import errno
import importlib
import os
import sys
from pathlib import Path

import numba
import pytest

from influence_models.runtime import kernel_cache

HELPER = """
from influence_models.runtime.jit import inline

@inline
def factor():
    return {}
"""
KERNEL = """
from influence_models.runtime.jit import kernel
from tiny_helper import factor

@kernel
def scaled(x):
    return factor() * x
"""


@pytest.fixture(autouse=True)
def packages(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(kernel_cache, "_ROOT", tmp_path)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    for name in kernel_cache._PACKAGES:
        Path(name).mkdir()
        monkeypatch.syspath_prepend(tmp_path / name)
    install(2)
    Path("socialseed/tiny_kernel.py").write_text(KERNEL)


def install(factor):
    Path("influence_models/tiny_helper.py").write_text(HELPER.format(factor))


@pytest.fixture
def start(monkeypatch):
    """The kernel as a new process would have it."""

    def load():
        monkeypatch.setattr(kernel_cache, "SOURCE", kernel_cache._source_digest())
        for name in "tiny_kernel", "tiny_helper":
            sys.modules.pop(name, None)
        return importlib.import_module("tiny_kernel").scaled

    return load


def outcome(kernel, argument=10):
    return kernel(argument), "compiled" if kernel.stats.cache_misses else "loaded"


def entries():
    return sorted(Path().rglob("*.kernel"))


@pytest.mark.parametrize("place", ["socialseed", "chosen", "home"])
def test_a_change_anywhere_compiles_again_and_clears_the_old(start, monkeypatch, tmp_path, place):
    if place == "chosen":
        monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / place))
    elif place == "home":
        Path("socialseed/__pycache__").touch()  # a file in the folder's place stops even root
        for name in "HOME", "XDG_CACHE_HOME":
            monkeypatch.setenv(name, str(tmp_path / place))
    assert [outcome(start()), outcome(start())] == [(20, "compiled"), (20, "loaded")]
    install(3)
    assert [outcome(start()), outcome(start())] == [(30, "compiled"), (30, "loaded")]
    Path("socialseed/new.py").touch()
    assert outcome(start()) == (30, "compiled")
    assert [entry.parts[0] for entry in entries()] == [place]


def test_an_upgrade_clears_numbas_entries_for_us_and_nobody_elses(start):
    released = numba.njit(cache=True)(start().py_func)
    assert released(10) == 20
    folder = Path(released.stats.cache_path)
    assert {path.suffix for path in folder.iterdir()} == {".nbi", ".nbc"}
    others = {folder / name for name in ("theirs.f-1.py311.nbi", "tiny_kernel.pyc", "a.kernel.txt")}
    for path in others:
        path.touch()
    install(3)
    assert outcome(start()) == (30, "compiled")
    assert set(folder.iterdir()) == {*others, entries()[0].absolute()}


def test_processes_with_other_signatures_keep_their_own_entries(start):
    first, second = start(), start()
    assert (first(10), second(0.25)) == (20, 0.5)
    assert [outcome(start()), outcome(start(), 0.25)] == [(20, "loaded"), (0.5, "loaded")]


def test_a_process_that_outlives_its_source_leaves_the_cache_alone(start, monkeypatch):
    old, source = start(), kernel_cache.SOURCE
    install(3)
    start()(10)
    fresh = entries()
    monkeypatch.setattr(kernel_cache, "SOURCE", source)
    assert old(10) == 20 and entries() == fresh


@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda data: data[:-99], lambda data: data[:999] + bytes(99) + data[1098:]],
    ids=["empty", "cut", "overwritten"],
)
def test_a_damaged_entry_is_replaced(start, damage):
    start()(10)
    (entry,) = entries()
    entry.write_bytes(damage(entry.read_bytes()))
    assert [outcome(start()), outcome(start())] == [(20, "compiled"), (20, "loaded")]


@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EROFS])
def test_a_cache_that_cannot_be_written_costs_only_time(start, monkeypatch, code):
    def refusing(path, mode="r", *more, **options):
        if "r" not in mode:
            raise OSError(code, os.strerror(code))
        return usual(path, mode, *more, **options)

    usual = Path.open
    monkeypatch.setattr(Path, "open", refusing)
    assert [outcome(start()), outcome(start())] == [(20, "compiled")] * 2
