"""The benchmark behind docs/results.md."""
