/**
 * nodeos's snapshots, and the integrity hash, which is the hash of a snapshot's rows. {@link
 * dev.nyala.chain.snapshot.Section} lists what one holds.
 */
@NullMarked
package dev.nyala.chain.snapshot;

import org.jspecify.annotations.NullMarked;
