/** Files that survive a crash, and the naming and layout that all logs of blocks share. */
@NullMarked
package dev.nyala.blocklog.io;

import org.jspecify.annotations.NullMarked;
