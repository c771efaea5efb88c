package dev.nyala.feeds;

import dev.nyala.feeds.record.Selection;
import java.nio.file.Path;

/**
 * What to publish, and where.
 *
 * @param followsHead whether reversible blocks are published too, and undone after a fork
 * @param startBlock where a new stream begins, if that is later than the logs do
 * @param folder the feed's own, for the contracts' earlier ABIs and whatever its sink keeps
 */
public record FeedSettings(
    Destination destination,
    Selection selection,
    boolean followsHead,
    long startBlock,
    Path folder) {}
