/**
 * Block production. {@link dev.nyala.chain.production.Producer} decides, on the chain's loop, which
 * block to build and when to sign it.
 */
@NullMarked
package dev.nyala.chain.production;

import org.jspecify.annotations.NullMarked;
