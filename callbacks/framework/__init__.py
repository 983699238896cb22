"""What all pages share: how a page is declared and found, and the one request that redraws it."""
