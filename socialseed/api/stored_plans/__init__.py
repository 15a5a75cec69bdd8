"""From a plan and its scenario to the content of a plan file, and back."""
