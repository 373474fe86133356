"""What only the built-in model has: its vocabulary, and the figures of μ*."""
