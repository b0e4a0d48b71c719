"""What two signals share: coherency, partial coherence and cross-correlation."""
