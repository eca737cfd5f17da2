"""What holds of each symbol: nullable, terminating, FIRST and FOLLOW, recursive, reachable."""
