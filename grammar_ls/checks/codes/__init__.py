"""One module for each diagnostic code, which defines `CHECK`, with its explanation beside it."""
