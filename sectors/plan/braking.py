"""How far a train runs after an emergency call. No Django.

The centre's own values are `settings.AC_BRAKING`.
"""

from dataclasses import dataclass

DEFAULT_SPEED = 160  # km/h, for a track that states none


@dataclass(frozen=True, slots=True)
class Braking:
    deceleration: float = 0.7  # m/s²
    reaction_time: float = 10  # seconds to set up the call, understand it and apply the brakes

    def stopping_distance(self, speed: float | None) -> float:
        """Metres, from a line speed in km/h, which a track may lack."""
        pace = (speed or DEFAULT_SPEED) / 3.6
        return pace * self.reaction_time + pace * pace / (2 * self.deceleration)


USUAL_BRAKING = Braking()
