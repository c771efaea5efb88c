/** The entry point: it chooses between a node, a tool and a printout. */
@NullMarked
package dev.nyala.node.command;

import org.jspecify.annotations.NullMarked;
