/** The wiring and life cycle of a node. Start at {@link dev.nyala.node.Node}. */
@NullMarked
package dev.nyala.node;

import org.jspecify.annotations.NullMarked;
