"""From a file to rows of text, and what one cell, label or remark says."""
