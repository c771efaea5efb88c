package dev.nyala.blocklog;

import dev.nyala.blocklog.io.BlockRange;

/** The blocks that a log file holds, and the position after the last of them. */
record Extent(BlockRange range, long end) {}
