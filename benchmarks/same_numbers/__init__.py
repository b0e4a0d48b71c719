"""Shows that this checkout gives the same outputs as a git revision: `python -m benchmarks.same_numbers --help`.

| Module | Job |
|---|---|
| `catalogue` | Lists the cases |
| `case` | Says what a case and its steps are |
| `sides` | Runs cases on the checkout or on a revision, and keeps the cache |
| `worker` | The process that runs cases on one tree |
| `perform` | Carries out a step, through the public API and the command line only |
| `artefacts` | Turns what was printed and written into values to compare |
| `compare` | Finds the differences |
"""
