"""A snapshot compiled to the tables of `runtime`, and what that says of the user's text."""
