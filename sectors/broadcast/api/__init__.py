"""The API of broadcasts, BSCs and schedules."""
