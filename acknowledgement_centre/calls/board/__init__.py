"""The live board: its event feed, its sockets, and what each dispatcher's desk sees and notes."""
