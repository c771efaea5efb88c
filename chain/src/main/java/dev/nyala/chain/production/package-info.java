/**
 * Block production, on the chain's loop. {@link dev.nyala.chain.production.Producer} builds and
 * signs blocks when its {@link dev.nyala.chain.production.BlockSchedule} says so. {@link
 * dev.nyala.chain.production.Snapshots} takes the snapshots that an operator asks for.
 */
@NullMarked
package dev.nyala.chain.production;

import org.jspecify.annotations.NullMarked;
