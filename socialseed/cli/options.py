"""Groups of options that several commands share."""

import functools
import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, fields, is_dataclass
from typing import Annotated, Any

import typer

from influence_models.errors import InputError
from influence_models.models.registry import MODELS
from socialseed.cli.console import watching
from socialseed.seeding.registry import ALGORITHMS


def panel(title: str) -> Callable[..., Any]:
    def option(help: str, *names: str, metavar: str | None = None) -> Any:
        return typer.Option(*names, help=help, metavar=metavar, rich_help_panel=title)

    return option


option = panel("Options")
_reach = panel("Who can be reached")
_model, _running = panel("Influence model"), panel("Running")
_money = panel("Money and lists")
_tuning = panel("The paper's algorithms")

Graph = Annotated[
    str,
    typer.Argument(
        metavar="GRAPH", help="An edge list or graph file, snap:NAME, or - for standard input."
    ),
]
Json = Annotated[bool, option("Print the result as JSON.", "--json")]
Seed = Annotated[int, _running("The same seed gives the same result.", "--seed", metavar="N")]
Overwrite = Annotated[bool, option("Replace what exists.", "--overwrite", "--force")]
Report = Annotated[str | None, option("Write an HTML page about the result.", metavar="FILE")]
Friends = Annotated[
    str,
    _reach(
        "Who counts as a friend: any tie, those who influence the user, or followers.",
        metavar="any|in|out",
    ),
]
ALGORITHM_NAMES = ", ".join(ALGORITHMS)
Budget = Annotated[
    str, option("A number of people or, with costs, an amount of money.", "--budget", metavar="K")
]
Certify = Annotated[bool, option("Work longer for a tighter certificate.", "--certify")]
AcceptChanges = Annotated[
    bool, option("Go on with a network that has changed, and say how.", "--accept-changes")
]
PlanFile = Annotated[str, typer.Argument(metavar="PLAN", help="The file that `plan --out` wrote.")]
Moved = Annotated[str | None, option("The plan's network, if it has moved.", metavar="FILE")]


def items(listing: str) -> list[str]:
    return [item.strip() for item in listing.split(",") if item.strip()]


def files_in(*groups: Any) -> list[str | None]:
    """Whatever in these groups may name an input."""
    names = "accessible", "join", "invited", "values", "weights", "exclude", "adopters", "costs"
    return [getattr(group, name) for group in groups for name in names if hasattr(group, name)]


def keywords(*groups: Any) -> dict[str, Any]:
    return {name: value for group in groups for name, value in asdict(group).items()}


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Spread each dataclass parameter into one option for each of its fields."""
    own = inspect.signature(command).parameters.values()
    groups: dict[str, Any] = {p.name: p.annotation for p in own if is_dataclass(p.annotation)}
    parameters = [p for p in own if p.name not in groups]
    for group in groups.values():
        parameters += inspect.signature(group).parameters.values()

    @functools.wraps(command)
    def wrapper(**given: Any) -> None:
        made = {
            name: group(**{field.name: given.pop(field.name) for field in fields(group)})
            for name, group in groups.items()
        }
        command(**given, **made)

    named = [p.replace(kind=p.KEYWORD_ONLY) for p in parameters]
    wrapper.__signature__ = inspect.Signature(named)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {p.name: p.annotation for p in parameters}
    return wrapper


@dataclass
class Users:
    accessible: Annotated[
        str | None, _reach("The users X whom the campaign can reach.", metavar="FILE")
    ] = None
    sample: Annotated[
        str | None, _reach("Or draw X at random: a number, or a share such as 2%.", metavar="N")
    ] = None


@dataclass
class Lists:
    exclude: Annotated[
        str | None, _money("People who opted out: never invited or rewarded.", metavar="FILE")
    ] = None
    adopters: Annotated[
        str | None, _money("People who have the product, and count nothing.", metavar="FILE")
    ] = None


@dataclass
class Rewards:
    reward_cost: Annotated[str, _money("What a seed costs.", metavar="AMOUNT")] = "1"
    costs: Annotated[
        str | None, _money("Single people's own prices: user,cost.", metavar="FILE")
    ] = None


@dataclass
class Joining:
    join: Annotated[
        str, _reach("A friend's chance of joining, or a file with one for each.", metavar="P|FILE")
    ] = "0.5"
    join_default: Annotated[
        float | None, _reach("The chance for those whom that file leaves out.", metavar="P")
    ] = None
    join_on: Annotated[
        str,
        _reach(
            "With ties, each tie to an invited user is a chance of its own.", metavar="friends|ties"
        ),
    ] = "friends"
    friends: Friends = "any"
    invited_spread: Annotated[
        bool, _reach("The invited users spread influence too.", "--invited-spread")
    ] = False
    invite_cost: Annotated[str, _money("What an invitation costs.", metavar="AMOUNT")] = "1"
    invited: Annotated[
        str | None, _money("Invitations that have gone out, paid from the budget.", metavar="FILE")
    ] = None


@dataclass
class Model:
    model: Annotated[str, _model(f"{', '.join(MODELS)}.", metavar="NAME")] = "ic"
    weights: Annotated[
        str | None,
        _model(
            "wc (1 / in-degree, the default), a constant, trivalency, a column, or the file that "
            "`learn` wrote. For counts: share:COLUMN or each:P:COLUMN (rows counts repeats).",
            metavar="W",
        ),
    ] = None
    curve: Annotated[
        str | None,
        _model(
            "For concave: saturating (the default), exponential, tanh, sqrt or linear.",
            metavar="NAME",
        ),
    ] = None
    decay: Annotated[
        float | None, _model("For decreasing: the factor after each failure (0.5).", metavar="D")
    ] = None
    values: Annotated[
        str | None, _model("What each user is worth. Those left out count 0.", metavar="FILE")
    ] = None
    rounds: Annotated[
        int | None, _model("A deadline: cascades stop after so many rounds.", metavar="N")
    ] = None
    estimator: Annotated[
        str, _running("By default RR sets where the model has them.", metavar="auto|rr|simulation")
    ] = "auto"
    precision: Annotated[
        float | None, _running("The 95% interval's half-width, as a share (0.01).", metavar="SHARE")
    ] = None
    memory: Annotated[
        str | None, _running("The limit for stored samples (2GB).", metavar="SIZE")
    ] = None
    rng: Seed = 0


@dataclass
class Tuning:
    epsilon: Annotated[float | None, _tuning("The ε of an ε-block.", metavar="E")] = None
    exhaustive: Annotated[
        bool, _tuning("Try every block, as the proofs require.", "--exhaustive")
    ] = False
    second_stage: Annotated[
        str,
        _tuning(
            "For a non-adaptive plan: greedy, contention (Lemma 2.2) or reduction (Theorem 2.3).",
            metavar="NAME",
        ),
    ] = "greedy"


@dataclass
class Running:
    threads: Annotated[int | None, _running("By default all cores.", metavar="N")] = None
    scheduler: Annotated[str | None, _running("Run on this Dask cluster.", metavar="ADDRESS")] = (
        None
    )

    @contextmanager
    def start(self) -> Iterator[dict[str, Any]]:
        """The library's keywords for threads, cluster and progress."""
        with watching() as meter, self._client() as client:
            yield {"threads": self.threads, "client": client, "progress": meter}

    @contextmanager
    def _client(self) -> Iterator[Any]:
        if self.scheduler is None:
            yield None
            return
        try:
            from influence_models.runtime.cluster import connected
        except ImportError:
            raise InputError(
                "--scheduler needs Dask. Install it with: pip install 'dask[distributed]'"
            ) from None
        with connected(self.scheduler) as client:
            yield client
