"""The second stage: from the table and the time to where the target is now."""
