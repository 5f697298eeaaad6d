"""The answer that lets animals, or people, differ in catchability. Several designs give it."""
