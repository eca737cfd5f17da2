"""Facts about plain productions. Does no I/O and writes no messages."""
