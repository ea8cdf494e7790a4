"""The API of USSD, radios, registrations, updates and the eREC settings."""
