/** How the heap is shared out. */
@NullMarked
package dev.nyala.platform.memory;

import org.jspecify.annotations.NullMarked;
