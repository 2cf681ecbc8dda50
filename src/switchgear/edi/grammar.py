"""The order of the segments of an 814 and a 997. REF and DTM occur at three levels, so a set is read into loops."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from switchgear.edi import dictionary
from switchgear.edi.dictionary import Allowed
from switchgear.edi.faults import Fault, SegmentCode
from switchgear.edi.reader import Segment

MAX_FAULTS = 100
_ANY = 2**31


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

    def flattened(self) -> Iterator[Segment]:
        yield self.head
        yield from self.segments
        for loop in self.loops:
            yield from loop.flattened()


@dataclass(slots=True)
class _Level:
    loop: Loop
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


def parse(header: Segment, body: Sequence[Segment], allowed: Allowed) -> tuple[Loop, list[Fault]]:
    """`header` is the ST of an 814 or a 997. The loops hold every segment that was in its place."""
    root = Loop(header)
    levels = [_Level(root, GRAMMARS[header.at(1)])]
    faults: list[Fault] = []
    for position, segment in enumerate(body, start=2):
        if _place(segment, position, levels, faults):
            faults += dictionary.check(segment, position, allowed)
        else:
            faults.append(_misplaced(segment[0], position, levels))
        if len(faults) >= MAX_FAULTS:
            return root, faults
    for level in reversed(levels):
        level.move_to(len(level.slots), len(body) + 2, faults)
    return root, faults


def _place(segment: Segment, position: int, levels: list[_Level], faults: list[Fault]) -> bool:
    for level in reversed(levels):
        if (index := level.place_for(segment[0])) is not None:
            break
    else:
        return False
    while levels[-1] is not level:
        ended = levels.pop()
        ended.move_to(len(ended.slots), position, faults)
    level.move_to(index, position, faults)
    if inside := level.slots[index].inside:
        level.loop.loops.append(loop := Loop(segment))
        levels.append(_Level(loop, inside))
    else:
        level.loop.segments.append(segment)
    return True


def _misplaced(tag: str, position: int, levels: Sequence[_Level]) -> Fault:
    if tag not in dictionary.ELEMENTS:
        return Fault(SegmentCode.UNKNOWN, "This set has no such segment.", tag[:20], position)
    if any(slot.tag == tag for level in levels for slot in level.slots[: level.index]):
        return Fault(SegmentCode.OUT_OF_ORDER, "It belongs earlier.", tag, position)
    return Fault(SegmentCode.UNEXPECTED, "It does not belong in this loop, or is repeated too often.", tag, position)
