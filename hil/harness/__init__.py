"""The ground side of the link."""
