/**
 * What a chain starts from, and the limits that its producers may change later. Start at {@link
 * dev.nyala.protocol.genesis.Genesis}. All values are immutable.
 */
@NullMarked
package dev.nyala.protocol.genesis;

import org.jspecify.annotations.NullMarked;
