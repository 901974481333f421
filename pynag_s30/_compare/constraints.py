"""The changes to good inputs that break each of a routine's constraints, or just meet it."""

from collections.abc import Iterator

from .._catalogue.routines import Integer, Letters, Real, Routine
from .._catalogue.schema import LARGEST, Rule
from .library import Inputs


def trials(routine: Routine) -> Iterator[tuple[str, Inputs]]:
    """Each with the constraint in words."""
    for each in routine.arguments:
        name = each.name
        if isinstance(each, Letters):
            spellings = [option.letters for option in each.choice.options]
            yield f"{name.upper()} = {' or '.join(spellings)}", {name: "X" * len(spellings[0])}
        elif isinstance(each, Integer):
            yield from ((each.text, {name: value}) for value in each.broken_by)
        elif isinstance(each, Real) and each.rule:
            text = each.rule.text.format(name.upper())
            yield from ((text, {name: value}) for value in _at_the_bounds(each.rule))
    for relation in routine.relations:
        yield from ((relation.text, changes) for changes in relation.broken_by)


def _at_the_bounds(rule: Rule) -> Iterator[float]:
    """A bound of 0 or 1 is tried itself, since libraries may differ on whether it is legal."""
    for bound, outwards in (rule.low, -0.01), (rule.high, 0.01):
        if abs(bound) <= 1:
            yield float(round(bound))
            if bound == round(bound):
                yield bound + outwards
        elif abs(bound) < LARGEST:
            yield 2 * bound
