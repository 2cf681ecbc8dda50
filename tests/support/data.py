"""Invented parties and addresses that the tests share."""

from datetime import UTC, date, datetime
from zoneinfo import ZoneInfo

OPERATOR, DC, A, B, C = "099000001", "007700001", "880000001", "880000002", "880000003"
ESI_ID = "1008901000000000000001"
ZIP = "75201"
ADDRESS = {"line1": "12 Example St", "city": "Dallas", "state": "TX", "zip": ZIP}
MONDAY = "2027-03-01 09:00"
READS = ("2027-02-10", "2027-03-10", "2027-04-07", "2027-05-12", "2027-06-08", "2027-07-07")
NOTICES = {"STATUS_NOTICE", "OVERDUE_NOTICE", "BOOK_NOTICE"}

day = date.fromisoformat


def moment(local, zone="America/Chicago"):
    return datetime.fromisoformat(local).replace(tzinfo=ZoneInfo(str(zone))).astimezone(UTC)
