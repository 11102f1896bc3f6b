"""The interlocking: it sees detection, never trains, and drives points and signals."""
