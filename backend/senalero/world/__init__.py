"""Wires equipment, field and control centre into one railway, and gives views of it and checkpoints."""
