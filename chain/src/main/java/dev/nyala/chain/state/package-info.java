/**
 * The chain's state: one immutable record for each kind of row, and their tables and indices. Start
 * at {@link dev.nyala.chain.state.Tables}. Everything here may be used from any thread.
 *
 * <p>A row's {@code write} and {@code read} are its form in a snapshot. What a snapshot leaves to
 * the row's position, such as its id, is an argument of {@code read}.
 */
@NullMarked
package dev.nyala.chain.state;

import org.jspecify.annotations.NullMarked;
