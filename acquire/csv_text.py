"""Users' text in a file that a spreadsheet will open."""


def as_text(cell: str) -> str:
    """With an apostrophe in front if a spreadsheet would take it for a formula. Our reader drops that again."""
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) or cell.startswith(("\t", "\r")) else cell
