package dev.nyala.statehistory.ship;

import dev.nyala.protocol.Digest;

/**
 * How far history has been recorded.
 *
 * @param forks how often blocks have been taken back; a reader that sees it unchanged has read from
 *     one branch
 */
public record RecordedHead(Digest head, Digest irreversible, long forks) {}
