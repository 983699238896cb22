"""How a key is declared: its kind (`kinds`), and the frozen, validated group that holds it (`group`)."""
