"""Learnt probabilities and their fit, in words."""

import textwrap
from typing import Any

from socialseed.base.wording import counted

_NAMES = {"learnt": "learnt", "constant": "best constant", "weighted_cascade": "weighted cascade"}


def describe_fit(facts: dict[str, Any]) -> str:
    """`facts` is what `learn --json` prints."""
    held_out = facts["held_out"]
    parts = [_wrapped(_log(facts)), _wrapped(_result(facts), _spontaneous(facts))]
    if held_out:
        parts += [_table(held_out), _wrapped(*_verdict(facts))]
    else:
        parts.append("The log is too thin to hold a part out, so the fit cannot be judged.")
    parts.append("A log shows who followed whom, not who caused what.")
    return "\n\n".join(filter(None, parts))


def _wrapped(*sentences: str) -> str:
    return "\n".join(textwrap.fill(sentence, 100) for sentence in sentences)


def _log(facts: dict[str, Any]) -> str:
    text = f"The log has {counted(facts['adoptions'], 'adoption')} of "
    text += f"{counted(facts['items'], 'item')} by {counted(facts['adopters'], 'user')}."
    if facts["repeated_rows"]:
        text += f" Repeats merged: {facts['repeated_rows']:,}."
    if facts["unknown_rows"]:
        text += f" Rows of unknown users left out: {facts['unknown_rows']:,}."
    return text + (f" The window is {facts['window']}." if facts["window"] else "")


def _result(facts: dict[str, Any]) -> str:
    if facts["is_constant"]:
        return (
            "The log is too thin to beat a constant, or its ties are all alike: every arc gets "
            f"{facts['constant']:.4g}."
        )
    span = "from {min:.2g} to {max:.2g}, mean {mean:.2g}".format(**facts["probabilities"])
    return f"Learnt {counted(facts['arcs'], 'arc')} ({facts['tried_arcs']:,} were tried): {span}."


def _spontaneous(facts: dict[str, Any]) -> str:
    return (
        f"Users adopt an item by themselves with chance {facts['spontaneous_rate']:.2g}, which "
        f"makes {facts['spontaneous_share']:.0%} of the adoptions."
    )


def _table(held_out: dict[str, Any]) -> str:
    items, actual = held_out["items"], held_out["learnt"]["actual"]
    part = "the later times, held out" if items is None else counted(items, "held-out item")
    lines = [
        f"On {part}, {actual:,} of {counted(held_out['cases'], 'exposed user')} adopted:",
        f"{'':<16}{'log loss':>10}{'AUC':>7}{'predicted':>12}{'/ actual':>10}",
    ]
    for key, name in _NAMES.items():
        loss, auc, predicted = (held_out[key][x] for x in ("log_loss", "auc", "predicted"))
        ranking = "–" if auc is None else f"{auc:.2f}"
        ratio = f"{predicted / actual:.2f}" if actual else "–"
        lines.append(f"{name:<16}{loss:>10.4f}{ranking:>7}{predicted:>12,.0f}{ratio:>10}")
    return "\n".join(lines)


def _verdict(facts: dict[str, Any]) -> list[str]:
    learnt, constant, cascade = (facts["held_out"][key]["log_loss"] for key in _NAMES)
    sentences = []
    if facts["is_constant"]:
        if learnt < 0.99 * constant:
            sentences.append("The constant was chosen on other data, where the gain was not clear.")
    elif learnt < constant:
        sentences.append(f"The log loss is {1 - learnt / constant:.1%} below the best constant's.")
    else:
        sentences.append(
            "The learnt values beat the constant on the data that chose them, but not here. "
            f"Compare your plan under --weights {facts['constant']:.4g}."
        )
    if cascade < (constant if facts["is_constant"] else learnt):
        sentences.append("Weighted cascade (--weights wc) predicts these adoptions better.")
    return sentences
