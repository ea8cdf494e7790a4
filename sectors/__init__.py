"""eREC sectors: planning them, broadcasting them, and telling each train its own."""

from ac_core import compatibility

compatibility.install()
