"""The measurements that docs/ quotes; tools/bench runs them."""
