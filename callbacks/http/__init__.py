"""What the Flask server needs beside Dash: file routes, security headers, caching and error pages."""
