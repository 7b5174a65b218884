"""The methods for one objective that take turns in a `Portfolio`."""
