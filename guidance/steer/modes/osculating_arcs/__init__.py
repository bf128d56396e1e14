"""A plan of few revolutions, flown along its own path."""
