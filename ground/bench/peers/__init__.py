"""Other programs on our cases, measured in the same run as ours. They are in the `peers` extra."""
