class Malformed(ValueError):
    """The peer sent something that cannot be read."""


class Unencodable(ValueError):
    """We were about to send something that the format cannot carry."""
