"""Real processes for the end-to-end tests. Start from `Site`."""
