package dev.nyala.statehistory.trace;

/** A block's traces, and whether they can still lose a fork. */
record FoundBlock(TracedBlock traces, boolean isIrreversible) {}
