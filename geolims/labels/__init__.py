"""QR labels, and what scanning one opens."""
