"""Sites, their containers, and movement between them. Private."""
