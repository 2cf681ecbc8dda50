"""Orders, and the answers to them."""

from switchgear.api.fields import submission
from switchgear.market import commands

submission(commands.MoveIn, "MoveInInput", required=("zip", "requested_date", "billing"))
submission(commands.Switch, "SwitchInput")
submission(commands.MoveOut, "MoveOutInput", required=("zip", "requested_date"))
submission(commands.Confirm, "ConfirmationInput")
submission(commands.Reject, "RejectionInput")
