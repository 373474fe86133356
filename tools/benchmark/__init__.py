"""The measurements behind docs/performance.md and docs/clusters.md; tools/bench runs them."""
