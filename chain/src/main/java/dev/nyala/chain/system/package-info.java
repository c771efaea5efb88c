/**
 * What the chain does without any contract: its first state, and the native actions of {@code
 * eosio}. Start at {@link dev.nyala.chain.system.NativeActions}. Nothing here has state of its own;
 * call it on the thread that owns the layer.
 */
@NullMarked
package dev.nyala.chain.system;

import org.jspecify.annotations.NullMarked;
