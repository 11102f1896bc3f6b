"""Señalero: a railway control desk. Its public interface is the command line and HTTP; these modules are private."""

__version__ = "0.1.0"
