"""The window that explores textures. docs/textures.md describes it."""
