"""The two ways that a link goes wrong."""


class SetupError(ValueError):
    """An address, a key or a folder cannot be used as given."""


class LinkError(RuntimeError):
    """The link, or the peer at its far end, failed."""
