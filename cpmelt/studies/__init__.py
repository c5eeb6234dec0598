"""Studies built on the methods: frontiers, what-ifs and experiments."""
