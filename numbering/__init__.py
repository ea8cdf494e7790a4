"""The numbering plan: networks, group call areas and border crossings."""

from ac_core import compatibility

compatibility.install()
