"""The stages of conditioning that deal with artefacts, and the names and remedies of what they find."""
