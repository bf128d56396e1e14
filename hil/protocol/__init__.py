"""Bytes in, messages out. Nothing here opens a socket or reads a clock."""
