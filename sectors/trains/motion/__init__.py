"""Where a train can have been between its reports. No Django.

Places are in the metres of a plan's atlas, and times in seconds since the epoch.
"""

from sectors.trains.motion.course import Course, Stay
from sectors.trains.motion.spots import Ground, Report
from sectors.trains.motion.zones import Zone

__all__ = ["Course", "Ground", "Report", "Stay", "Zone"]
