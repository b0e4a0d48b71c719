"""The PDF report: one recording, or several visits side by side.

Each layer imports only those below it:

    pdf                              puts the pages together
    findings, figures, text_flow     sentences, plots, and text that runs down a page
    model                            a recording, analysed condition by condition
    limbs, steps, page_style         the rows of a condition, its task, and the look of a page
"""
