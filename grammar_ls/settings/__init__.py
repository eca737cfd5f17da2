"""What the user can set, and where: the editor, a settings file, a comment, a flag."""
