/** The commands that do what spring-util does, and {@code config check}. */
@NullMarked
package dev.nyala.node.tools;

import org.jspecify.annotations.NullMarked;
