package dev.nyala.node.fork;

import java.util.Optional;

/**
 * What a user asks to fork.
 *
 * @param blockNum empty for the head
 * @param hasUniqueRows the user's word that no two rows of an indexed table have the same bytes
 */
public record ForkSource(SourceUrl url, Optional<Long> blockNum, boolean hasUniqueRows) {}
