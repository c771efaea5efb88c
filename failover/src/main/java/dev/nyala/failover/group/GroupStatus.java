package dev.nyala.failover.group;

import java.util.Optional;
import java.util.SortedMap;

/**
 * A group, as one member sees it.
 *
 * @param signer empty before the first appointment
 * @param epoch how many times a signer has been appointed
 * @param objection why this member signs nothing; empty if it signs
 */
public record GroupStatus(
    String self,
    String signer,
    long epoch,
    boolean hasMajority,
    Optional<String> objection,
    SortedMap<String, Presence> members) {}
