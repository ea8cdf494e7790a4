"""The process that holds the CBSP connections. It only passes requests and answers on."""
