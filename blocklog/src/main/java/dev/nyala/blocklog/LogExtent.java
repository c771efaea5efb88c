package dev.nyala.blocklog;

import dev.nyala.blocklog.layout.BlockRange;

/** The blocks that a log file holds, and the position after the last of them. */
record LogExtent(BlockRange range, long end) {}
