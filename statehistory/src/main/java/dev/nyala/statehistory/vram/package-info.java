/**
 * A provider for contracts that keep their rows off the chain, by the protocol of LiquidApps'
 * {@code ipfsservice1}. Start at {@link dev.nyala.statehistory.vram.VramProvider}. One thread
 * writes the store; any may read it.
 */
@NullMarked
package dev.nyala.statehistory.vram;

import org.jspecify.annotations.NullMarked;
