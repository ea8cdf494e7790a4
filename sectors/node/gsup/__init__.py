"""The link to an Osmocom HLR, which carries USSD over GSUP."""
