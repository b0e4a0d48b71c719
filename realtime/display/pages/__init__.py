"""Pages, which take the place of the traces and spectra under the cards."""
