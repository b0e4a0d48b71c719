"""Tables as people save them: delimited text and Excel workbooks.

A table is read in two stages. `parser` turns lines of text into a `Table` of numbers, by way of `layout` (where the
numbers stand) and `body` (their values). `reader` then gives each column its role and makes streams of them.
"""
