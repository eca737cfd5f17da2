"""What each token matches, what is skipped, and which token wins. Everything that needs to know asks here."""
