"""The PostgreSQL channel that tells the senders that updates are waiting."""

CHANNEL = "ussd_updates"
WAKE_SQL = f"NOTIFY {CHANNEL}"
