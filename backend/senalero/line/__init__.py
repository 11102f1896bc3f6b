"""The static railway: the line file, the track graph, and all that is derived from them."""
