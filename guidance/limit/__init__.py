"""The fifth stage: from a wish to a direction that the spacecraft can take."""
