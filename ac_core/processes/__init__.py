"""Starting, guarding and failing over processes."""
