"""FRAME (Zhu, Wu and Mumford): the most random picture whose filter histograms are those of the example."""
