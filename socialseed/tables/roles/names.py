"""What the names of columns mean."""

import re
import unicodedata
from collections.abc import Sequence


def vocabulary(text: str) -> set[str]:
    return set(text.split())


def word_pairs(text: str) -> list[tuple[set[str], set[str]]]:
    """The words on either side of each line's colon."""
    halves = (line.split(":") for line in text.strip().splitlines())
    return [(vocabulary(first), vocabulary(second)) for first, second in halves]


# Names that say which end is which, wherever their columns stand. Earlier lines win.
_ORDERED_ENDS = word_pairs("""
    source src from : target tgt trg dst dest destination to
    quelle von origen fuente source : ziel nach destino cible
    sender origin : receiver recipient destination
    influencer : influenced influencee
    ego : alter
    inviter referrer : invitee referee referred
    start : end
""")
# Names that mark the two ends, which then keep the order of their columns.
_UNORDERED_ENDS = word_pairs("""
    follower : followed followee following follows leader user
    user person member customer : friend contact neighbor neighbour follows following
    u : v
    i : j
    head : tail
    parent : child
""")
RESPONDENTS = vocabulary("""
    ego respondent nominator pupil child subject pid aid sid your befragte schüler élève alumno
""")
USERS = vocabulary("""
    user username node vertex id uid userid nodeid name label person people member customer account
    handle screenname email mail seed friend contact actor author profile login client invited
    invitee joined joiner accessible participant student employee player signup adopter buyer
    purchaser voter who subscriber visitor sharer retweeter reviewer shopper respondent household
    hhid unsubscriber benutzer nutzer kunde teilnehmer mitglied knoten utilisateur courriel membre
    usuario usuário cliente correo utente gebruiker nom nombre nome naam
""")
FRIENDS = vocabulary("""
    friend bestfriend nomination nominee nominated nom net alter contact choice pick advice advisor
    adviser neighbor neighbour colleague peer partner buddy connection referral named freund
    freunde freundin wahl kontakt ami amie amigo amiga amico amici vriend vrienden
""")
GROUPS = vocabulary("""
    group village class classroom school city town community site cluster team cohort district
    region country department section camp gruppe dorf klasse schule ort stadt groupe classe
    école ecole ville commune pays grupo aldea aldeia pueblo clase escuela escola turma ciudad país
    gruppo scuola villaggio groep dorp klas hamlet settlement neighbourhood neighborhood ward dorm
""")
ITEMS = vocabulary("""
    item product cascade action content post story article topic hashtag tag url link sku
    campaign movie film video song track artist book app game meme tweet message question thread
    offer object what asin business venue feature innovation course event
    artikel produkt beitrag thema produit producto artículo produto prodotto
""")
NUMBERS = vocabulary("""
    weight probability prob p value chance join rate rating score strength count influence
    wahrscheinlichkeit gewicht wert probabilité probabilidad
""")
COSTS = vocabulary("""
    cost price fee amount payment payout reward incentive
    kosten preis betrag prix coût montant precio coste costo prezzo preço
""")
FOLLOWERS = vocabulary("friends degree fans subscribers audience abonnenten abonnés seguidores")
TIMES = vocabulary("""
    time timestamp date datetime ts t when day week month year round step period epoch unixtime
    hour seconds zeit zeitpunkt datum uhrzeit jahr fecha hora heure année año
""")
# By these, one person has several rows in a survey.
OCCASIONS = TIMES | vocabulary("wave semester term session question relation type welle vague ola")
TRAITS = vocabulary("age sex gender grade race rank score rating weight strength")
_OTHERS = vocabulary("type time timestamp date index unnamed gain marginal note comment")
_FILLERS = vocabulary("id ids node nodeid user userid name vertex label account idx number no")
_AFTER_NOUNS = vocabulary("id ids name no nr number key code title address adresse")
_ENDS = {word for pair in _ORDERED_ENDS + _UNORDERED_ENDS for end in pair for word in end}
_USUAL = USERS | NUMBERS | _OTHERS | _ENDS
_NUMBERED = re.compile(r"(.+?) ?([0-9]+|[abc]|one|two|three)")
_INDEX = re.compile(r"|unnamed \d+|index|idx|row|no|nr|x|(?:edge|tie|row) (?:id|no|number)")


def words(name: str) -> list[str]:
    """'FromNodeId', 'from_node_id' and 'FROM NODE ID' all give from, node, id."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", name))
    return re.findall(r"[^\W\d_]+|\d+", spaced.casefold())


def nouns(name: str) -> list[str]:
    """The words that say what a column is about: product, for 'Product No'."""
    parts = words(name)
    return [word for word in parts if word not in _AFTER_NOUNS] or parts[:1]


def is_among(word: str, known: set[str]) -> bool:
    """Also as a plural, or with 'id' joined on."""
    return word in known or (len(word) > 3 and re.sub("(?:s|(?<=...)id)$", "", word) in known)


def mentions(name: str, known: set[str]) -> bool:
    return any(is_among(word, known) for word in words(name))


def is_made_of(name: str, known: set[str]) -> bool:
    parts = [w for w in nouns(name) if w in known or (len(w) > 1 and not w.isdigit())]
    return "@" not in name and bool(parts) and all(is_among(word, known) for word in parts)


def names_users(name: str) -> bool:
    return is_made_of(name, USERS)


def names_time(name: str) -> bool:
    parts = nouns(name)
    if not parts or "by" in parts:
        return False
    if parts[-1] in ("created", "updated", "since") or (parts[1:] and parts[-1] in ("at", "on")):
        return True
    return any(is_among(word, TIMES) for word in (parts[0], parts[-1])) or parts[-1] == "utc"


def names_no_user(name: str) -> bool:
    """Whether it speaks of an index, a time, a number or a remark."""
    if names_users(name):
        return False
    unlike = mentions(name, NUMBERS) or is_made_of(name, _OTHERS | TRAITS | COSTS)
    return unlike or is_index_name(name) or names_time(name)


def names_percent(name: str) -> bool:
    return "%" in name or re.search("(?i)per ?cent|pct|pro[cz]ent|po(?:u?r)cent", name) is not None


def is_column_name(name: str) -> bool:
    """Whether this is a usual name for a column, and so an unusual label for a user."""
    return is_made_of(name, _USUAL) or ("@" not in name and _end_word(name) in _ENDS)


def is_index_name(name: str) -> bool:
    return _INDEX.fullmatch(" ".join(words(name))) is not None


def _end_word(name: str) -> str:
    """A name without its fillers: 'from' for FromNodeId, and for FROMNODEID too."""
    parts = words(name)
    core = "".join(word for word in parts if word not in _FILLERS) or "".join(parts[:1])
    return core if core in _ENDS else re.sub(r"(?<=.)(?:node|user)?(?:id)?$", "", core)


def first_follows_second(first: str, second: str) -> bool:
    followed = ("followed", "followee", "following", "follows")
    return _end_word(first) == "follower" or _end_word(second) in followed


def named_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """The two columns whose names mark them as the ends of a tie."""
    if not any(map(str.isalpha, "".join(names))):  # as in most rows that are asked about
        return None
    ends = [_end_word(name) for name in names]
    for pair in _ORDERED_ENDS + _UNORDERED_ENDS:
        found = [[i for i, word in enumerate(ends) if word in end] for end in pair]
        if all(found):
            # With both source_name and source_id, the ids are the ones that are unique.
            first, second = (max(f, key=lambda i: "id" in words(names[i])) for f in found)
            if pair in _ORDERED_ENDS:
                return first, second
            return min(first, second), max(first, second)
    stems: dict[str, list[tuple[str, int]]] = {}
    for position, name in enumerate(names):
        parts = words(name)
        match = _NUMBERED.fullmatch(" ".join(parts[:-1] if parts[-1:] == ["id"] else parts))
        if match and (names_users(match[1]) or match[1] in ("v", "n", "u")):
            stems.setdefault(match[1], []).append((match[2], position))
    for columns in stems.values():
        if len(columns) == 2 and all(re.fullmatch("[012ab]|one|two", n) for n, _ in columns):
            return min(columns)[1], max(columns)[1]
    return None
