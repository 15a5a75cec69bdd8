"""Words, plots and pages, from records."""
