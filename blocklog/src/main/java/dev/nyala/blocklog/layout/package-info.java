/** The names of log files, and how any log of blocks is split into parts. */
@NullMarked
package dev.nyala.blocklog.layout;

import org.jspecify.annotations.NullMarked;
