/**
 * The running chain. Start at {@link dev.nyala.chain.control.Chain}; a block goes from {@code
 * CheckAhead} (any thread) into {@code Forks} (under a lock), is executed by {@code HeadDriver}
 * (the chain's loop) and, once final, is stored by {@code Ledger}.
 */
@NullMarked
package dev.nyala.chain.control;

import org.jspecify.annotations.NullMarked;
