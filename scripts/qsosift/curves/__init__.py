"""Light curves: the containers, the input gate and the cleaning."""
