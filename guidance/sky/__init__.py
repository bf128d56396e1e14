"""What the board knows of the sky: its own Sun, Moon and equator, and the Earth's shadow."""
