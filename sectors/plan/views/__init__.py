"""The pages of the map, the draft and the published plans."""
