"""What more than one builder uses: marks, labels, framing and the stem."""
