/** {@code nyala trace} and {@code nyala profile}, which ask a development chain over HTTP. */
@NullMarked
package dev.nyala.node.trace;

import org.jspecify.annotations.NullMarked;
