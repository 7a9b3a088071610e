"""What Plumbago raises, and warns of, when the input or the machine is at fault."""

import difflib
import warnings
from collections.abc import Iterable


class PlumbagoError(ValueError):
    """A mistake that the user can mend. The message names the file, place and cause."""


class PlumbagoWarning(UserWarning):
    """The work went on, under an assumption that the user should know of."""


def warn(message: str) -> None:
    warnings.warn(message, PlumbagoWarning, stacklevel=2)


def unknown_name(kind: str, name: object, known: Iterable[str]) -> PlumbagoError:
    """An error for a name that is not on offer, with the nearest one that is."""
    names = {choice.lower(): choice for choice in known}
    nearest = difflib.get_close_matches(str(name)[:200].lower(), names, n=1, cutoff=0.7)
    hint = f"did you mean {names[nearest[0]]!r}?" if nearest else f"choose from {', '.join(names.values())}"
    return PlumbagoError(f"unknown {kind} {name!r:.200}; {hint}")
