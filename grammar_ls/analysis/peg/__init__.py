"""What goes wrong under ordered choice."""
