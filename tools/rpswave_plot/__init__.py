"""Pictures of rpswave result files; `rpswave plot` starts this package."""
