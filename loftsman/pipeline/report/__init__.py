"""The builder's book: what a build found and wrote, gathered as one document."""
