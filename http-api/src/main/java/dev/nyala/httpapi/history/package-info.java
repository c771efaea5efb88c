/** The routes that read the trace API's store and the action history. */
@NullMarked
package dev.nyala.httpapi.history;

import org.jspecify.annotations.NullMarked;
