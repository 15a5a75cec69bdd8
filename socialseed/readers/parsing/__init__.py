"""What the readers of formats share: the opened file, and ways to gather its ties."""
