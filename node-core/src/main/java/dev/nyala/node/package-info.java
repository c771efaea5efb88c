/**
 * The {@code nyala} command, and the wiring and life cycle of a node. Start at {@link
 * dev.nyala.node.Main}.
 */
@NullMarked
package dev.nyala.node;

import org.jspecify.annotations.NullMarked;
