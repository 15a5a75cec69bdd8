"""Upper bounds on what any policy can reach."""
