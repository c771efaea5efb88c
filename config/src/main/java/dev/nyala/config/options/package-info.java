/**
 * Every option of the node, with its name, type, default and help, and the means of declaring one.
 */
@NullMarked
package dev.nyala.config.options;

import org.jspecify.annotations.NullMarked;
