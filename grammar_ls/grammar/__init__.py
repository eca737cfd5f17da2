"""Rule trees as plain productions over numbered symbols. Knows no notation's spelling."""
