"""The papers' models of muscle and hand, and their fits to measured spectra."""
