"""What letters and pages must say alike."""

from datetime import date

from switchgear.market.ids import Duns
from switchgear.market.outcome import Letter, LetterKind
from switchgear.market.rulebook import Participant, Rules


def in_words(day: date | None) -> str:
    return f"{day:%A}, {day:%B} {day.day}, {day.year}" if day else "a date still to be set"


def deadline_in_words(letter: Letter, last_day: date | None, rules: Rules) -> str:
    """A rescission period ends at midnight. A cut-off goes by the counted day, so it ends at close of business."""
    has_cutoff = letter.kind is LetterKind.DROP or (letter.kind is LetterKind.SWITCH and not rules.has_agent)
    if not has_cutoff:
        return f"the end of {in_words(last_day)}"
    closes_at = f"{rules.calendar.closes_at:%I:%M %p}".lstrip("0")
    return f"{closes_at} on {in_words(last_day)}"


def contact(owner: Duns, rules: Rules) -> Participant:
    """Who writes to the customer: the Registration Agent, or where there is none the distribution company."""
    return rules.participants[rules.operator if rules.has_agent else owner]
