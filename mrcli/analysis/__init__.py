"""From a dataset and a request to a result: the designs run on each group, their rows joined."""
