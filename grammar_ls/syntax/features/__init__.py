"""What a notation is, and what a dialect can say about itself."""
