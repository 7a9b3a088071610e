"""The sparse sheet, its picture and its document."""
