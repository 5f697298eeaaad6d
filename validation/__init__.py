"""Print the figures of docs/evidence.md and docs/specification.md, through the product."""
