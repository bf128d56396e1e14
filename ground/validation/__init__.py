"""The published cases, flown and compared with their papers."""
