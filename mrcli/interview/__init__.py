"""What to ask the owner of a sheet. `cli/prompts.py` draws the questions."""
