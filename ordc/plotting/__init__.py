"""The drawing engine: a chart as plain values, drawn by Plotly on screen and by matplotlib in files."""
