"""Signs that labels were damaged on their way into a file."""

import re
import unicodedata

import numpy as np

from influence_models.errors import InputError
from socialseed.base.wording import quoted, some
from socialseed.network.labels import INVISIBLE, PLAIN_INTEGER, Labels, looks_rounded, whole_number
from socialseed.tables.notes import Notes
from socialseed.tables.rows import SHEET_ERROR
from socialseed.tables.table import unprotected

_NUMBER_LIKE = re.compile(r"[-+.,0-9eE]+")
_REMEDY = "Export the ids again from their source, and keep their columns as text."


def refuse_rounded(texts: list[str], name: str) -> None:
    for text in texts:
        if "+" in text and looks_rounded(text):
            raise InputError(
                f"A spreadsheet has rounded the ids in {name}, such as {quoted(text)}, so "
                f"different users look the same. {_REMEDY}"
            )


def mend_labels(
    texts: list[str],
    places: np.ndarray,
    ends: tuple[np.ndarray, np.ndarray],
    protected: bool,
    name: str,
    notes: Notes,
) -> list[str]:
    """The label that each distinct text stands for. Nearly always it is the text itself.

    `ends` holds codes, and `places` the position of each code's text.
    """
    refuse_rounded(texts, name)
    if protected:
        texts = unprotected(texts)
    if len(ends[0]) and any(whole_number(texts[places[end[0]]]) for end in ends):
        decimal = np.array([whole_number(text) is not None for text in texts])[places]
        plain = np.array([PLAIN_INTEGER.fullmatch(text) is not None for text in texts])[places]
        for one, other in (ends, ends[::-1]):
            if decimal[one].all() and plain[other].all():  # pandas made one column float
                example = quoted(texts[places[one[0]]])
                notes.warnings.append(
                    f"One end column of {name} has ids such as {example}, and the "
                    "other has none with decimals. They were read as whole numbers."
                )
                return [whole_number(text) or text for text in texts]
    return texts


def check_labels(labels: Labels, name: str, notes: Notes) -> None:
    """Warn of labels that are probably not what they seem. They stay as typed."""
    integers, texts = labels.split_by_kind()
    long = integers[integers >= 10**17]
    if len(long) > 1 and not (long % 1000).any():
        message = f"All long ids in {name} end in 000, such as {long[0]}"
        if len(long) > 2:
            raise InputError(f"{message}: a spreadsheet has rounded the ids. {_REMEDY}")
        notes.warnings.append(f"{message}: a spreadsheet may have rounded them. {_REMEDY}")
    if not texts:
        return
    doubts = []
    joined = "\0".join(texts)
    if twins := _may_look_alike(joined, texts) and _look_alikes(texts, labels):
        doubts.append(f"{twins} are different users. If they are one, spell them alike")
    elif len(integers) >= 5 and len(texts) <= max(2, len(integers) // 100):
        doubts.append(
            f"all labels are whole numbers except {some(list(map(quoted, texts)), limit=3)}, "
            "which became users too. If they are headers, totals or gaps, remove their lines"
        )
    for text in texts if "\n" in joined or "#" in joined else ():
        if "\n" in text:
            doubts.append(f"the label {quoted(text)} spans lines. Check its quotation marks")
        elif SHEET_ERROR.fullmatch(text):
            doubts.append(f"{quoted(text)} is a spreadsheet's error, but became a user. Mend it")
    notes.warnings += [f"In {name}, {doubt}." for doubt in doubts[:3]]


def _may_look_alike(joined: str, texts: list[str]) -> bool:
    """A quick look at all labels at once, which spares most networks the slow one."""
    forms = joined if joined.isascii() else unicodedata.normalize("NFKC", joined)
    for invisible in INVISIBLE:
        forms = forms.replace(chr(invisible), "")
    if (forms := forms.casefold()) != joined:
        distinct = set(forms.split("\0"))
        if len(distinct) < len(texts):
            return True
        texts = [*distinct]
    return any(_NUMBER_LIKE.fullmatch(text) for text in texts if text < ":")


def _look_alikes(texts: list[str], labels: Labels) -> str | None:
    seen: dict[str, str] = {}
    for text in texts:
        form = text if text.isascii() else unicodedata.normalize("NFKC", text).translate(INVISIBLE)
        form = whole_number(form) or form
        if form != text and PLAIN_INTEGER.fullmatch(form):
            (node,) = labels.lookup([form])
            if node >= 0 and labels[node] != text:
                return f"{quoted(labels[node])} and {quoted(text)}"
        if (twin := seen.setdefault(form.casefold(), text)) != text:
            return f"{quoted(twin)} and {quoted(text)}"
    return None
