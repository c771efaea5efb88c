/**
 * Switches on what is derived from applied blocks: state history, traces, action history and feeds.
 */
@NullMarked
package dev.nyala.node.history;

import org.jspecify.annotations.NullMarked;
