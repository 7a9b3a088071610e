"""The drawing window."""
