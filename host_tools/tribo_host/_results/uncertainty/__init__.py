"""The measurement's uncertainty, by the GUM. docs/uncertainty.md gives the model."""
