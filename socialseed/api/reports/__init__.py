"""What the HTML reports say."""
