"""One file for each notation or tool. Only here is one known by its name."""
