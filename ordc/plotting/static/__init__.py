"""Charts as PNG, SVG and PDF files, drawn by matplotlib. Lengths are in points."""
