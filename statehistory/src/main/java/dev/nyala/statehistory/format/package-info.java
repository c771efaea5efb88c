/**
 * The binary forms of state history: its ABI, traces and table deltas. Nothing here keeps state.
 */
@NullMarked
package dev.nyala.statehistory.format;

import org.jspecify.annotations.NullMarked;
