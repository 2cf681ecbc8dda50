"""What can be wrong with an interchange, a group, a set, a segment or an element, under the codes that report it."""

from dataclasses import dataclass
from enum import StrEnum


class FaultCode(StrEnum):
    @property
    def words(self) -> str:
        return self.name.replace("_", " ").lower()

    @classmethod
    def explain(cls, code: str) -> str:
        """Also for a code that another translator sent, and this one never does."""
        return next((each.words for each in cls if each == code), f"code {code}")


class InterchangeCode(FaultCode):
    """TA105."""

    NO_FAULT = "000"
    CONTROL_NUMBERS_DIFFER = "001"
    WRONG_SENDER = "006"
    BAD_CONTROL_NUMBER = "018"
    WRONG_TEST_INDICATOR = "020"
    WRONG_GROUP_COUNT = "021"
    ENDS_EARLY = "023"
    BAD_CONTENT = "024"
    CONTROL_NUMBER_ALREADY_USED = "025"


class GroupCode(FaultCode):
    """AK905."""

    GROUP_NOT_SUPPORTED = "1"
    VERSION_NOT_SUPPORTED = "2"
    NO_TRAILER = "3"
    CONTROL_NUMBERS_DIFFER = "4"
    WRONG_SET_COUNT = "5"
    BAD_CONTROL_NUMBER = "6"


class SetCode(FaultCode):
    """AK502."""

    SET_NOT_SUPPORTED = "1"
    NO_TRAILER = "2"
    CONTROL_NUMBERS_DIFFER = "3"
    WRONG_SEGMENT_COUNT = "4"
    FAULTS_IN_SEGMENTS = "5"
    BAD_CONTROL_NUMBER = "7"
    CONTROL_NUMBER_ALREADY_USED = "23"


class SegmentCode(FaultCode):
    """AK304."""

    UNKNOWN = "1"
    UNEXPECTED = "2"
    REQUIRED_AND_MISSING = "3"
    OUT_OF_ORDER = "7"
    FAULTS_IN_ELEMENTS = "8"


class ElementCode(FaultCode):
    """AK403."""

    REQUIRED_AND_MISSING = "1"
    ONE_ELEMENT_TOO_MANY = "3"
    TOO_SHORT = "4"
    TOO_LONG = "5"
    BAD_CHARACTER = "6"
    BAD_CODE = "7"
    BAD_DATE = "8"
    BAD_TIME = "9"


@dataclass(frozen=True, slots=True)
class Fault:
    code: FaultCode
    message: str
    tag: str
    position: int
    """Of the segment: in its set, counting ST as 1, or for an envelope's fault in the file."""
    element: int | None = None
    value: str = ""

    @property
    def place(self) -> str:
        return f"{self.tag}{self.element:02}" if self.element else self.tag
