"""The conditions of an examination: their tasks, how much of each can be used, and what changes between them."""
