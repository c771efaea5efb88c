/**
 * Changes that a development chain makes to its state without asking any contract. Start at {@link
 * dev.nyala.chain.setup.Edit}. No ordinary node runs them.
 */
@NullMarked
package dev.nyala.chain.setup;

import org.jspecify.annotations.NullMarked;
