"""Exit statuses."""

DONE, NOT_ARRIVED, BAD_INPUT, LINK_FAILURE = range(4)
INTERRUPTED = 130  # As a shell reports SIGINT.
