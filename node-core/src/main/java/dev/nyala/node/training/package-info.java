/** The rehearsal that {@code scripts/train} records. No node runs any of this. */
@NullMarked
package dev.nyala.node.training;

import org.jspecify.annotations.NullMarked;
