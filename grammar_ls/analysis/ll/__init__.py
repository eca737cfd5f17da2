"""What a top-down parser can and cannot decide."""
