"""What a user passes, checked and in one plain form."""
