"""The part of Django's settings that says what a login holds, and how long it lasts."""

MESSAGE_STORAGE = "django.contrib.messages.storage.session.SessionStorage"
