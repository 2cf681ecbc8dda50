"""Interchanges, groups and sets, read in one pass. An envelope's faults are known once its contents are read."""

from collections.abc import Iterator
from itertools import chain
from typing import IO

from switchgear.edi.faults import Fault, FaultCode, GroupCode, InterchangeCode, SetCode
from switchgear.edi.reader import MAX_SEGMENT_BYTES, Segment, segments
from switchgear.errors import LimitExceeded

MAX_SET_SEGMENTS = 100_000
MAX_SET_CHARACTERS = 8 * 2**20
_SEGMENTS_ALWAYS_IN_LIMIT = MAX_SET_CHARACTERS // MAX_SEGMENT_BYTES
_END = Segment([""])
_ENDS_AN_INTERCHANGE = frozenset({"IEA", "ISA"})
_ENDS_A_GROUP = _ENDS_AN_INTERCHANGE | {"GE", "GS"}
_ENDS_A_SET = _ENDS_A_GROUP | {"SE", "ST"}
_BEFORE_THE_GROUPS = frozenset({"ISB", "ISE", "TA1", "TA3"})


def interchanges(file: IO[bytes], *, limit_sets: bool = True) -> Iterator["Interchange"]:
    """Whatever the caller leaves unread of one interchange or group is skipped, and still checked."""
    cursor = _Cursor(segments(file), limit_sets)
    while cursor.segment is not _END:
        yield (interchange := Interchange(cursor))
        interchange.finish()


def number(text: str) -> int | None:
    return int(text) if text.isascii() and text.isdigit() and len(text) <= 10 else None


def _length(segment: Segment) -> int:
    return len(segment) + sum(map(len, segment))


class _Cursor:
    def __init__(self, source: Iterator[Segment], limit_sets: bool) -> None:
        self._source = source
        self._limit_sets = limit_sets
        self.segment = next(source)
        self.position = 1

    def take(self) -> Segment:
        taken, self.segment = self.segment, next(self._source, _END)
        self.position += 1
        return taken

    def take_body(self) -> list[Segment]:
        """Up to the end of the set whose ST was just taken."""
        body, characters = [], 0
        for segment in chain((self.segment,), self._source, (_END,)):
            if segment[0] in _ENDS_A_SET or segment is _END:
                break
            body.append(segment)
            if len(body) > _SEGMENTS_ALWAYS_IN_LIMIT and self._limit_sets:
                characters = characters + _length(segment) if characters else sum(map(_length, body))
                if len(body) > MAX_SET_SEGMENTS or characters > MAX_SET_CHARACTERS:
                    raise LimitExceeded(
                        f"The set at segment {self.position - 1:,} has over {MAX_SET_SEGMENTS:,} segments "
                        f"or {MAX_SET_CHARACTERS:,} characters. Split it into several."
                    )
        self.segment, self.position = segment, self.position + len(body)
        return body

    def is_before(self, tags: frozenset[str]) -> bool:
        return self.segment[0] not in tags and self.segment is not _END


class _Envelope:
    def __init__(self, cursor: _Cursor) -> None:
        self._cursor = cursor
        self.position = cursor.position
        self.header = cursor.take()
        self.trailer: Segment | None = None
        self.faults: list[Fault] = []

    def _fault_in_header(self, code: FaultCode, element: int, wanted: str) -> None:
        message = f"{self.header.at(element)[:40]!r} is not {wanted}."
        self.faults.append(Fault(code, message, self.header[0], self.position, element))

    def _close(self, tag: str, *, count: int, of: str, control: int, codes: tuple[FaultCode, ...]) -> None:
        """`control` is the header's element. `codes` are for no trailer, a wrong count, and numbers that differ."""
        position = self._cursor.position
        if self._cursor.segment[0] != tag:
            message = f"The {self.header[0]} at segment {self.position:,} is never closed."
            self.faults.append(Fault(codes[0], message, tag, position))
            return
        self.trailer = trailer = self._cursor.take()
        if number(trailer.at(1)) != count:
            message = f"It counts {trailer.at(1)[:20] or 'no'} {of}, but there are {count}."
            self.faults.append(Fault(codes[1], message, tag, position, 1))
        opened, closed = self.header.at(control), trailer.at(2)
        if opened != closed and (number(opened) is None or number(opened) != number(closed)):
            message = f"The control number is {closed[:20]!r}, but {self.header[0]}{control:02} is {opened[:20]!r}."
            self.faults.append(Fault(codes[2], message, tag, position, 2))


class TransactionSet(_Envelope):
    def __init__(self, cursor: _Cursor, controls_so_far: set[str]) -> None:
        super().__init__(cursor)
        self.kind, self.control = self.header.at(1), self.header.at(2)
        if not 4 <= len(self.control) <= 9:
            self._fault_in_header(SetCode.BAD_CONTROL_NUMBER, 2, "a control number of 4 to 9 characters")
        elif self.control in controls_so_far:
            self._fault_in_header(SetCode.CONTROL_NUMBER_ALREADY_USED, 2, "new: an earlier set of the group has it")
        else:
            controls_so_far.add(self.control)
        self.body = cursor.take_body()
        """The segments between ST and SE."""
        codes = (SetCode.NO_TRAILER, SetCode.WRONG_SEGMENT_COUNT, SetCode.CONTROL_NUMBERS_DIFFER)
        self._close("SE", count=len(self.body) + 2, of="segments", control=2, codes=codes)


class Group(_Envelope):
    def __init__(self, cursor: _Cursor, interchange: "Interchange") -> None:
        super().__init__(cursor)
        self.kind, self.sender, self.control = self.header.at(1), self.header.at(2), self.header.at(6)
        self.version = self.header.at(8)
        self.count = 0
        if number(self.control) is None or len(self.control) > 9:
            self._fault_in_header(GroupCode.BAD_CONTROL_NUMBER, 6, "a control number of 1 to 9 digits")
        self.sets = self._read(interchange)

    def finish(self) -> None:
        for _ in self.sets:
            pass

    def _read(self, interchange: "Interchange") -> Iterator[TransactionSet]:
        controls: set[str] = set()
        while self._cursor.is_before(_ENDS_A_GROUP):
            if self._cursor.segment[0] == "ST":
                self.count += 1
                yield TransactionSet(self._cursor, controls)
            else:
                interchange.skip_stray()
        codes = (GroupCode.NO_TRAILER, GroupCode.WRONG_SET_COUNT, GroupCode.CONTROL_NUMBERS_DIFFER)
        self._close("GE", count=self.count, of="sets", control=6, codes=codes)


class Interchange(_Envelope):
    def __init__(self, cursor: _Cursor) -> None:
        super().__init__(cursor)
        self.sender, self.receiver, self.control = self.header.at(6), self.header.at(8), self.header.at(13)
        self.is_test = self.header.at(15) == "T"
        self.wants_ta1 = self.header.at(14) == "1"
        self.ta1: Segment | None = None
        """The sender's word on an interchange that it received. Of several, the last that rejects."""
        if number(self.control) is None or len(self.control) > 9:
            self._fault_in_header(InterchangeCode.BAD_CONTROL_NUMBER, 13, "a control number of 9 digits")
        if self.header.at(15) not in ("P", "T"):
            self._fault_in_header(InterchangeCode.WRONG_TEST_INDICATOR, 15, "P for production or T for test")
        while cursor.segment[0] in _BEFORE_THE_GROUPS:
            if (segment := cursor.take())[0] == "TA1" and (self.ta1 is None or segment.at(4) == "R"):
                self.ta1 = segment
        self.groups = self._read()

    def finish(self) -> None:
        for _ in self.groups:
            pass

    def skip_stray(self) -> None:
        """One fault stands for all, since a wrong terminator can make millions."""
        if all(fault.code is not InterchangeCode.BAD_CONTENT for fault in self.faults):
            tag, position = self._cursor.segment[0][:20], self._cursor.position
            self.faults.append(Fault(InterchangeCode.BAD_CONTENT, "It stands outside any set.", tag, position))
        self._cursor.take()

    def _read(self) -> Iterator[Group]:
        count = 0
        while self._cursor.is_before(_ENDS_AN_INTERCHANGE):
            if self._cursor.segment[0] == "GS":
                count += 1
                yield (group := Group(self._cursor, self))
                group.finish()
            else:
                self.skip_stray()
        codes = (InterchangeCode.ENDS_EARLY, InterchangeCode.WRONG_GROUP_COUNT, InterchangeCode.CONTROL_NUMBERS_DIFFER)
        self._close("IEA", count=count, of="groups", control=13, codes=codes)
