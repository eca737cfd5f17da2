"""Terms back to text, in the author's habits."""
