"""The command line, one command a file. Only `serve` imports the server."""
