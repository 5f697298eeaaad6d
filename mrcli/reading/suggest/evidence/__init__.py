"""What each column could be, judged by what its values do. Headers are only hints here."""
