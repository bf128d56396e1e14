"""The first stage: from the states that come in to the estimate."""
