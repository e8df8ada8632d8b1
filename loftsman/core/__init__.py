"""What every other package uses: errors, arrays, units, settings, checks and figures."""
