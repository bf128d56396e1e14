"""The scenario file: read it, check it, and turn it into a start state and a guidance table."""
