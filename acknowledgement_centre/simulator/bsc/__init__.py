"""BSCs for the demo and the tests: simulated ones, and a real osmo-bsc."""
