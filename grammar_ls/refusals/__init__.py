"""What each tool refuses in a file that can be read. A dialect names its module here as its `errors`."""
