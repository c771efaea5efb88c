package dev.nyala.chain.resource;

import dev.nyala.protocol.BlockTimestamp;

/**
 * An account's standing in CPU or NET over the usage window. Every amount is -1 if it has no limit.
 *
 * @param used as of its last transaction
 * @param currentUsed what is left of that by now
 */
public record AccountBandwidth(
    long used, long available, long max, BlockTimestamp lastUsageUpdateTime, long currentUsed) {}
