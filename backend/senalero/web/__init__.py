"""HTTP and the stream. docs/api.md is the guide."""
