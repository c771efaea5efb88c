/**
 * The protocol features, their digests, and the rules for activating them that need no state. Start
 * at {@link dev.nyala.chain.feature.Feature}. Everything here is immutable.
 */
@NullMarked
package dev.nyala.chain.feature;

import org.jspecify.annotations.NullMarked;
