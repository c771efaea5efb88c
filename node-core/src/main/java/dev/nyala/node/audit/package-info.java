/** {@code nyala audit}: verifies block logs by applying them with every check on. */
@NullMarked
package dev.nyala.node.audit;

import org.jspecify.annotations.NullMarked;
