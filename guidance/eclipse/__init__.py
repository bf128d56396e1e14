"""The board's own Sun, and when the Earth will hide it."""
