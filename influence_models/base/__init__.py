"""Arrays, the graph, random streams and estimates."""
