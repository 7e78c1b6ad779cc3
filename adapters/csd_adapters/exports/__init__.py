"""Hand the game to other libraries, and take their answers back."""
