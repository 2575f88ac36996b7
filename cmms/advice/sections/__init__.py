"""What the advice pages say, as the blocks that reports are made of."""
