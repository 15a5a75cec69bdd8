"""The self-contained HTML report. Jinja escapes every text, and the page runs no script."""

import base64
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.axes import Axes

from socialseed.report.plots import render

MOST_DRAWN = 20
_ROW, _TOP = 30, 52


class Person(NamedTuple):
    label: str
    followers: int
    chance: float = 1.0
    invited_by: tuple[str, ...] = ()


class Share(NamedTuple):
    """A part of the budget."""

    kind: str
    percent: float
    amount: str
    purpose: str


@dataclass(frozen=True)
class Page:
    recommendation: str
    details: list[str]
    figures: list[tuple[str, str, str]]  # a name, a number, a note
    people: list[str]  # whom the recommendation is about
    direct_is_better: bool
    spending: list[list[Share]]  # under the recommendation, then under a plan that it beats
    next_tenth: str
    two_stages: bool
    invited: list[Person]
    seeds: list[Person]  # likeliest first
    draw_influence: Callable[[Axes], object]
    influence_note: str
    table: list[list[str]]  # the first row is the header
    draw_paradox: Callable[[Axes], object] | None
    paradox: str
    settings: dict[str, str]
    command: str | None


class Section(NamedTuple):
    title: str
    draw: Callable[[Axes], object]
    note: str
    table: list[list[str]]


@dataclass(frozen=True)
class StandingsPage:
    """A comparison that is about no single plan."""

    findings: list[str]
    sections: list[Section]
    seeds_title: str
    seeds: list[str]
    settings: dict[str, str]
    command: str | None


class _Dot(NamedTuple):
    person: Person
    y: float
    radius: float


class _Drawing(NamedTuple):
    users: list[_Dot]
    seeds: list[_Dot]
    ties: list[tuple[_Dot, _Dot]]
    height: float


def _lay_out(invited: list[Person], seeds: list[Person]) -> _Drawing:
    """Two columns. Each seed sits near its users, so that few ties cross."""
    seeds = seeds[:MOST_DRAWN]
    pull = {user.label: 0.0 for user in invited}
    for seed in seeds:
        for label in seed.invited_by:
            pull[label] += seed.chance
    users = sorted(invited, key=lambda user: -pull[user.label])[:MOST_DRAWN]
    row = {user.label: place for place, user in enumerate(users)}

    def middle(seed: Person) -> float:
        rows = [row[label] for label in seed.invited_by if label in row]
        return sum(rows) / len(rows) if rows else math.inf

    seeds = sorted(seeds, key=middle)
    span = _ROW * max(len(users), len(seeds))
    most = max(person.followers for person in users + seeds) or 1

    def column(people: list[Person]) -> list[_Dot]:
        return [
            _Dot(
                p,
                _TOP + span * (at + 0.5) / len(people),
                max(2.5, 14 * (p.followers / most) ** 0.5),
            )
            for at, p in enumerate(people)
        ]

    left, right = column(users), column(seeds)
    ties = [(left[row[x]], dot) for dot in right for x in dot.person.invited_by if x in row]
    return _Drawing(left, right, ties, _TOP + span + 6)


def _embedded(draw: Callable[[Axes], object]) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(render(draw, "svg")).decode()


def _fill(template: str, **names: Any) -> str:
    loader = PackageLoader("socialseed.report")
    jinja = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    return jinja.get_template(template).render(names)


def render_standings(page: StandingsPage) -> str:
    return _fill("standings.html", page=page, embedded=_embedded)


def render_page(page: Page) -> str:
    return _fill(
        "page.html",
        page=page,
        influence_plot=_embedded(page.draw_influence),
        paradox_plot=page.draw_paradox and _embedded(page.draw_paradox),
        drawing=_lay_out(page.invited, page.seeds) if page.seeds else None,
    )
