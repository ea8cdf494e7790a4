"""An eREC mobile. No Django, no I/O, and no clock of its own."""

from acknowledgement_centre.simulator.mobile.confirmation_queue import Attempt
from acknowledgement_centre.simulator.mobile.mobile import Mobile
from acknowledgement_centre.simulator.mobile.registration import Dialogue
from acknowledgement_centre.simulator.mobile.service import Mode

__all__ = ["Attempt", "Dialogue", "Mobile", "Mode"]
