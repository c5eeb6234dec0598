"""What a planner can say that a column means."""

from collections.abc import Mapping

from cpmelt.files.book.fields import AMOUNT_ROLES, NAMED_FIELDS
from cpmelt.files.book.status_words import MEANINGS
from cpmelt.files.findings import quoted, suggestion
from cpmelt.words.messages import option
from heuristics.problem import InputError

ROLES = (
    *(*NAMED_FIELDS, *AMOUNT_ROLES, *MEANINGS),
    *("remarks", "new_due", "unit", "weight_unit", "own", "percent", "fraction", "none"),
)


def checked_roles(*mappings: Mapping[str, str] | None) -> dict[str, str]:
    """By header. A later mapping adds to an earlier one, and outranks it."""
    found = {}
    for header, said in (pair for mapping in mappings for pair in (mapping or {}).items()):
        name = "_".join(str(said).casefold().replace("-", " ").split()) or "none"
        if (name := name.replace("canceled", "cancelled")) not in ROLES:
            cause = f": {quoted(header)} cannot have the role {quoted(said)}; "
            raise InputError(option("roles") + cause + suggestion(name, ROLES))
        found[str(header).strip()] = name
    return found
