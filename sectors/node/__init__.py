"""The eREC node: USSD dialogues, registrations of numbers, and sector updates to radios."""
