/** {@code nyala doctor}: finds what would hurt a node, and changes nothing. */
@NullMarked
package dev.nyala.node.doctor;

import org.jspecify.annotations.NullMarked;
