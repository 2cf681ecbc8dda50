"""The order of the segments of an 814 and a 997. REF and DTM occur at three levels, so a set is read into loops."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from switchgear.edi import dictionary
from switchgear.edi.dictionary import Allowed
from switchgear.edi.faults import Fault, SegmentCode
from switchgear.edi.reader import Segment

MAX_FAULTS = 100
_ANY = 2**31
_TAG_SHOWN, _USUAL_LENGTH = 20, 100


class Slot(NamedTuple):
    tag: str
    most: int = 1
    required: bool = False
    inside: tuple["Slot", ...] | None = None
    """If the segment opens a loop, what may follow it there."""


_PARTY = (Slot("N2", 2), Slot("N3", 2), Slot("N4"), Slot("PER", _ANY), Slot("REF", _ANY), Slot("DTM", _ANY))
_ITEM = (
    Slot("ASI", required=True),
    *(Slot(tag, _ANY) for tag in ("REF", "DTM", "AMT")),
    Slot("NM1", _ANY, inside=_PARTY),
)
_VERDICT = (Slot("AK3", _ANY, inside=(Slot("AK4", 99),)), Slot("AK5", required=True))
GRAMMARS = {
    "814": (Slot("BGN", required=True), Slot("N1", _ANY, inside=_PARTY), Slot("LIN", _ANY, True, inside=_ITEM)),
    "997": (Slot("AK1", required=True), Slot("AK2", _ANY, inside=_VERDICT), Slot("AK9", required=True)),
}


@dataclass(slots=True)
class Loop:
    head: Segment
    segments: list[Segment] = field(default_factory=list)
    loops: list["Loop"] = field(default_factory=list)

    def all(self, tag: str) -> list[Segment]:
        return [segment for segment in self.segments if segment[0] == tag]

    def first(self, tag: str) -> Segment:
        """An empty one if there is none."""
        for segment in self.segments:
            if segment[0] == tag:
                return segment
        return Segment([tag])

    def flattened(self) -> list[Segment]:
        return [self.head, *self.segments, *(segment for loop in self.loops for segment in loop.flattened())]


@dataclass(slots=True)
class _Level:
    loop: int
    """Its place among the loops of the set."""
    slots: tuple[Slot, ...]
    index: int = 0
    uses: int = 0

    def place_for(self, tag: str) -> int | None:
        for index in range(self.index, len(self.slots)):
            if self.slots[index].tag == tag and (index > self.index or self.uses < self.slots[index].most):
                return index
        return None

    def move_to(self, index: int, position: int, faults: list[Fault]) -> None:
        if index > self.index:
            for slot in self.slots[self.index + bool(self.uses) : index]:
                if slot.required:
                    message = "It is required here, and missing."
                    faults.append(Fault(SegmentCode.REQUIRED_AND_MISSING, message, slot.tag, position))
            self.index, self.uses = index, 0
        self.uses += 1


class _Shape(NamedTuple):
    """What follows from the tags alone."""

    places: list[tuple[int, bool] | None]
    """For each segment, the loop that it is in and whether it opens another. None if it is misplaced."""
    faults: list[Fault]


class Parser:
    def __init__(self, allowed: Allowed) -> None:
        self._allowed = allowed
        self._is_sound = {tag: dictionary.sound_pattern(tag, allowed).fullmatch for tag in dictionary.ELEMENTS}

    def parse(self, kind: str, body: Sequence[Segment]) -> tuple[Loop, list[Fault]]:
        """`kind` is 814 or 997. The loops hold every segment that was in its place."""
        tags = tuple([segment[0][:_TAG_SHOWN] for segment in body])
        shape = (_usual_shape if len(tags) <= _USUAL_LENGTH else _shape)(kind, tags)
        loops, faults = [Loop(Segment(["ST", kind]))], list(shape.faults)
        for position, (segment, place) in enumerate(zip(body, shape.places, strict=False), start=2):
            if place is None:
                continue
            if not self._is_sound[segment[0]]("\n".join(segment)) and len(faults) < 2 * MAX_FAULTS:
                faults += dictionary.check(segment, position, self._allowed)
            inside, opens_a_loop = place
            if opens_a_loop:
                loops.append(Loop(segment))
                loops[inside].loops.append(loops[-1])
            else:
                loops[inside].segments.append(segment)
        return loops[0], sorted(faults, key=lambda fault: fault.position)[:MAX_FAULTS]


def _shape(kind: str, tags: tuple[str, ...]) -> _Shape:
    levels, loops, shape = [_Level(0, GRAMMARS[kind])], 0, _Shape([], [])
    for position, tag in enumerate(tags, start=2):
        if len(shape.faults) >= MAX_FAULTS:
            return shape
        if (slot := _advance(tag, position, levels, shape.faults)) is None:
            shape.places.append(None)
            shape.faults.append(_misplaced(tag, position, levels))
            continue
        shape.places.append((levels[-1].loop, slot.inside is not None))
        if slot.inside:
            levels.append(_Level(loops := loops + 1, slot.inside))
    for level in reversed(levels):
        level.move_to(len(level.slots), len(tags) + 2, shape.faults)
    return shape


# One sender's sets have few shapes.
_usual_shape = lru_cache(maxsize=512)(_shape)


def _advance(tag: str, position: int, levels: list[_Level], faults: list[Fault]) -> Slot | None:
    """To the nearest slot for the tag, closing the loops that it ends."""
    for level in reversed(levels):
        if (index := level.place_for(tag)) is not None:
            break
    else:
        return None
    while levels[-1] is not level:
        ended = levels.pop()
        ended.move_to(len(ended.slots), position, faults)
    level.move_to(index, position, faults)
    return level.slots[index]


def _misplaced(tag: str, position: int, levels: Sequence[_Level]) -> Fault:
    if tag not in dictionary.ELEMENTS:
        return Fault(SegmentCode.UNKNOWN, "This set has no such segment.", tag, position)
    if any(slot.tag == tag for level in levels for slot in level.slots[: level.index]):
        return Fault(SegmentCode.OUT_OF_ORDER, "It belongs earlier.", tag, position)
    return Fault(SegmentCode.UNEXPECTED, "It does not belong in this loop, or is repeated too often.", tag, position)
