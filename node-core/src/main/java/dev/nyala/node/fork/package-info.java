/**
 * A development chain's view of the running chain that it forks. Start at {@link
 * dev.nyala.node.fork.Fork}. Rows are fetched on whichever thread first reads them, one fetch at a
 * time, and only reading routes are called.
 */
@NullMarked
package dev.nyala.node.fork;

import org.jspecify.annotations.NullMarked;
