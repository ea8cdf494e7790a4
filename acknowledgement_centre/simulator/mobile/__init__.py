"""An eREC mobile. No Django, no I/O, and no clock of its own."""

from acknowledgement_centre.simulator.mobile.confirming import Attempt
from acknowledgement_centre.simulator.mobile.mobile import Mobile
from acknowledgement_centre.simulator.mobile.registering import Dialogue
from acknowledgement_centre.simulator.mobile.service import Mode

__all__ = ["Attempt", "Dialogue", "Mobile", "Mode"]
