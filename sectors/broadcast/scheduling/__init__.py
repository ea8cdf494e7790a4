"""Broadcast schedules: when they apply, their validation, storage and previews."""
