"""The pages of trains, radios and the eREC settings."""
