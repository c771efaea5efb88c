/** Shows how far long work has come. */
@NullMarked
package dev.nyala.node.progress;

import org.jspecify.annotations.NullMarked;
