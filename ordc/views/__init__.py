"""What a link shows, the same for a page, a command and a file. No module here imports Dash."""
