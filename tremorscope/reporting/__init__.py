"""The PDF report: one recording, or the change between several visits.

Each layer imports only those below it:

    pdf                 lays the pages out
    findings, figures   sentences and plots
    study, model        a recording, analysed condition by condition
    limbs, plotted      the sensors that stand for each limb, and what is drawn of them
    page_style, fonts   the look of a figure, and the characters that can be shown
"""
