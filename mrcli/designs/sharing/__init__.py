"""Groups fitted together, for sharing and for comparing. See docs/specification.md."""
