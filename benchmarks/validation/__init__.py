"""Error rates of every verdict and coverage of every interval, on records with a known truth.

Each experiment takes a random generator and a number of records, and returns figures with one value a record.
The tests run the same experiments on fewer records.
"""
