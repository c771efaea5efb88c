/**
 * Block production. {@link dev.nyala.chain.production.Producer} decides, on the chain's loop, which
 * block to build and when to sign it. {@link dev.nyala.chain.production.Snapshots} takes the
 * snapshots that an operator asks for.
 */
@NullMarked
package dev.nyala.chain.production;

import org.jspecify.annotations.NullMarked;
