"""Tables with a row or a column for each station and each line."""
