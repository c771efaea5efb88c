/** Files that survive a crash or a power cut. */
@NullMarked
package dev.nyala.platform.files;

import org.jspecify.annotations.NullMarked;
