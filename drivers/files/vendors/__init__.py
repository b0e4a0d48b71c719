"""The formats of single vendors."""
