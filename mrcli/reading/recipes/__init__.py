"""A recipe's file, and reading by it. These load only where there is one."""
