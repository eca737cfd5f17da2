"""Works out a file's notation from evidence in its text. Each small function answers one question."""
