/**
 * Decides whether a block may follow another, and what consensus knows after it, under DPoS, under
 * Savanna and between the two. Start at {@link dev.nyala.chain.consensus.BlockState}. Nothing here
 * knows of tables or execution; every value is immutable and any thread may use it.
 */
@NullMarked
package dev.nyala.chain.consensus;

import org.jspecify.annotations.NullMarked;
