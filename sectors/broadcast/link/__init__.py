"""The process that holds the CBSP connections. It carries requests, and decides nothing."""
