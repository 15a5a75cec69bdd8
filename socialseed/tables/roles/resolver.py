"""The one way in which columns get their roles, and the one way to overrule it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple, TypeVar

from influence_models.errors import InputError
from socialseed.base.wording import quoted
from socialseed.tables.notes import tell
from socialseed.tables.roles.column import Column, UserTest, find_column, titles

Candidate = TypeVar("Candidate")
Sign = Callable[[Column], float]
Asked = Mapping[str, str]  # for some roles, a column's name or number


class Role(NamedTuple):
    """`signs` speak for a column, the weightiest first. One that fails `needs` is never taken."""

    name: str
    signs: Sequence[Sign]
    needs: Sign = lambda column: True


def narrowed(
    candidates: Iterable[Candidate], signs: Iterable[Callable[[Candidate], float]]
) -> list[Candidate]:
    """Each sign in turn keeps those that show it at least half as well as the best one does.

    So a sign that none shows decides nothing, and nor do a few unknown users in a column.
    """
    kept = list(candidates)
    for sign in signs:
        if len(kept) > 1:
            scores = list(map(sign, kept))
            kept = [c for c, score in zip(kept, scores, strict=True) if 2 * score >= max(scores)]
    return kept


def parse_roles(given: str | Iterable[object], roles: Sequence[str]) -> dict[str, str]:
    """From 'cost=Price,user=2', or from columns alone, in the order of `roles`."""
    entries = given.split(",") if isinstance(given, str) else list(map(str, given))
    asked: dict[str, str] = {}
    for position, entry in enumerate(entries):
        role, equals, column = map(str.strip, entry.partition("="))
        if not (equals and role in roles):
            role, column = "".join(roles[position : position + 1]), entry.strip()
        if not role or role in asked or not entry.strip():
            raise InputError(
                f"Cannot tell the columns from {quoted(','.join(entries))}. Give each as "
                f"ROLE=COLUMN, once. This table's roles are {', '.join(roles)}."
            )
        asked[role] = column
    return asked


class Resolver:
    """Gives the columns of one table their roles, one role at a time.

    `names` are empty strings without a header, and `rows` are the first rows under it. `remedy`
    says how to name this table's columns.
    """

    def __init__(
        self,
        owner: str,
        names: Sequence[str],
        rows: Sequence[Sequence[str]],
        asked: Asked | None = None,
        is_user: UserTest | None = None,
        remedy: str = "",
    ) -> None:
        self.owner, self.names, self.asked, self.remedy = owner, names, asked or {}, remedy
        self.columns = [
            Column(i, name, [row[i] if i < len(row) else "" for row in rows], is_user)
            for i, name in enumerate(names)
        ]
        self.taken: dict[str, list[Column]] = {}
        for role, wanted in self.asked.items():
            found = self._find(wanted) if wanted else []  # "group=" says that there is none
            if twice := [c for c in found if any(c in taken for taken in self.taken.values())]:
                raise InputError(f"Column {titles(twice)} of {owner} is given twice. {remedy}")
            self.taken[role] = found

    def _find(self, wanted: str) -> list[Column]:
        """One column; or several, as in 'net*' and 'friend+advisor'."""
        found = []
        for part in [wanted] if wanted in self.names else wanted.split("+"):
            start = part.casefold().removesuffix("*")
            series = [c for c in self.columns if c.name.casefold().startswith(start)]
            if not (series and part.endswith("*")) or part in self.names:
                series = [self.columns[find_column(part, self.names, owner=self.owner)]]
            found += series
        return found

    @property
    def free(self) -> list[Column]:
        """The columns that have no role yet, and a name or a cell."""
        taken = {column for columns in self.taken.values() for column in columns}
        return [c for c in self.columns if c not in taken and (c.name or any(c.cells))]

    def candidates(self, role: Role, *last_signs: Sign) -> list[Column]:
        if role.name in self.taken:
            return self.taken[role.name]
        return narrowed(filter(role.needs, self.free), [*role.signs, *last_signs])

    def take(self, role: Role, *last_signs: Sign) -> Column:
        """The one column that fits. If several do, it stops and names them."""
        found = self.candidates(role, *last_signs)
        if not found:
            raise InputError(
                f"{self.owner} has no {role.name} column: {titles(self.columns)}. {self.remedy}"
            )
        if len(found) > 1:
            raise InputError(
                f"It is unclear which column to read. {self.owner} has several columns that may "
                f"hold the {role.name}: {titles(found)}. {self.remedy}"
            )
        self.taken[role.name] = found
        return found[0]

    def tell(self) -> None:
        """Say in one line what was taken, where there was a choice."""
        roles = sorted((c[0].position, role, titles(c)) for role, c in self.taken.items() if c)
        if len(roles) + len(self.free) > 1:
            said = ", ".join(f"{role} {columns}" for _, role, columns in roles)
            tell(f"Columns of {self.owner}: {said}.")
