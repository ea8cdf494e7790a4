"""The tables of registrations, positions, updates and the eREC settings."""

from sectors.node.models.registry import Exchange, Registration, Subscription
from sectors.node.models.settings import NetworkSettings
from sectors.node.models.tracking import Fix, Radio, Update

__all__ = ["Exchange", "Fix", "NetworkSettings", "Radio", "Registration", "Subscription", "Update"]
