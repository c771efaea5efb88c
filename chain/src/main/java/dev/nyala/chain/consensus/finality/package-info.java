/**
 * The parts of a Savanna block's state: which ancestors are certified and final, which policies
 * apply, and the Merkle tree over executed blocks. Start at {@link
 * dev.nyala.chain.consensus.finality.FinalityCore}. Every value is immutable.
 */
@NullMarked
package dev.nyala.chain.consensus.finality;

import org.jspecify.annotations.NullMarked;
