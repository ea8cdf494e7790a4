"""Tells the senders that updates are waiting. They also look for themselves."""

CHANNEL = "ussd_updates"
WAKE_SQL = f"NOTIFY {CHANNEL}"  # inside a transaction, it takes effect at the commit
