"""The window that explores textures. docs/explore.md describes it."""
