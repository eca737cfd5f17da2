"""Why a rule that could be read may not be what its author meant. Each function is one kind of thin evidence."""
