"""The autobinomial random field of Cross and Jain."""
