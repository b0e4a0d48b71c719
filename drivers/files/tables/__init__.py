"""Tables as people save them, as delimited text. Workbooks and matrices are read as such tables too.

A table is read in two stages. `parser` turns lines of text into a `Table` of numbers, by way of `layout` (where the
numbers stand) and `body` (their values). `reader` then gives each column its role and makes streams of them.
"""
