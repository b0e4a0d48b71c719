"""Error rates of every verdict and coverage of every interval, on records with a known truth.

An *experiment* is a function of a random generator and a number of records. It returns *figures*: named lists with, as
a rule, one value a record. The tests run the same experiments on fewer records.

- The other modules hold the experiments, by topic.
- `signals` makes their records, and `batch` runs those through the product.
- `sections` lists which experiments make up each table. Add yours there.
- `figures` says how a figure's name decides what is printed of it, and `tables` runs and prints a section.
"""
