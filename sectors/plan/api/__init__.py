"""The API of the draft, the published plans and the map."""
