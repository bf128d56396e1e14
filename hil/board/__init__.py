"""The flight side of the link."""
