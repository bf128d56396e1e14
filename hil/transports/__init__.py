"""The ways that packets travel."""
