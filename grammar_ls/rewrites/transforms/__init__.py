"""One transformation a file, named as on the command line."""
