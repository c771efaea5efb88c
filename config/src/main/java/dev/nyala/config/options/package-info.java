/** Every option of the node: its name, type, default and help. */
@NullMarked
package dev.nyala.config.options;

import org.jspecify.annotations.NullMarked;
