"""What the board knows of the sky: its own Sun, and when the Earth will hide it."""
