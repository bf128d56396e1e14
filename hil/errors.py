"""The two ways that a link goes wrong."""


class AddressError(ValueError):
    """A link's URL cannot be used as written."""


class LinkError(RuntimeError):
    """The link, or the peer at its far end, failed."""
